import type { ReactElement } from 'react';
import { Feed, hl7CharacterSets } from '#app/contract/orders/orders';
import { Button } from '../../ui/components/Button';
import { showDialog } from '../../ui/components/Dialog';
import { choice, flag, text } from '../../ui/settings/control';
import { FormDialog, type FormField } from '../../ui/settings/FormDialog';
import { ItemList } from '../../ui/settings/ItemList';
import { replaceItem } from '../../ui/settings/replace-item';
import { MappingEditor } from './MappingEditor';

const fields: FormField<Feed>[] = [
  { name: 'name', label: 'Name', control: text },
  { name: 'application', label: 'Sending application', help: 'MSH-3. Empty takes any.', control: text },
  { name: 'facility', label: 'Sending facility', help: 'MSH-4. Empty takes any.', control: text },
  { name: 'address', label: 'Sender’s IP address', help: 'Empty takes any.', control: text },
  {
    name: 'characterSet',
    label: 'Character set',
    help: 'For messages with no MSH-18.',
    control: choice(hl7CharacterSets),
  },
  {
    name: 'takesTests',
    label: 'Apply test messages',
    help: 'Those that MSH-11 marks as training or debugging. Leave it off where there are real patients.',
    control: flag,
  },
  {
    name: 'patientIssuer',
    label: 'Issuer of patient IDs',
    help: 'For messages that name none.',
    control: text,
  },
  { name: 'admissionIssuer', label: 'Issuer of admission IDs', control: text },
  { name: 'language', label: 'Language of reports', control: text },
  {
    name: 'organization',
    label: 'Verifying organization',
    help: 'Empty stands for the sending facility.',
    control: text,
  },
  {
    name: 'pdfEncoding',
    label: 'Encoding of PDFs',
    help: 'For those with no OBX-5.4.',
    control: choice({ Base64: 'Base64', Hex: 'Hexadecimal' }),
  },
];

const store = (old: Feed | undefined, next?: Feed): Promise<void> => replaceItem('hl7.feeds', old, next);

const edit = (feed?: Feed): void =>
  showDialog((close) => (
    <FormDialog
      title={feed ? `Edit ${feed.name}` : 'Add a feed'}
      schema={Feed}
      initial={feed ?? { ...Feed.parse({ name: 'New' }), name: '' }}
      fields={fields}
      submit={(next) => store(feed, next)}
      onClose={close}
    />
  ));

const editMapping = (feed: Feed): void =>
  showDialog((close) => <MappingEditor initial={feed} save={(next) => store(feed, next)} onClose={close} />);

export function Feeds({ feeds }: { feeds: readonly Feed[] }): ReactElement {
  return (
    <ItemList
      items={feeds}
      nameOf={({ name }) => name}
      detail={({ application, facility, address, characterSet, mappings, lookups }) => (
        <p className="muted">
          {[application, facility, address].filter(Boolean).join(' at ') || 'Every other sender'} ·{' '}
          {hl7CharacterSets[characterSet]} ·{' '}
          {Object.keys({ ...mappings, ...lookups }).length > 0 ? 'Own mapping' : 'Stock mapping'}
        </p>
      )}
      actions={(feed) => (
        <Button aria-label={`Mapping of ${feed.name}`} onClick={() => editMapping(feed)}>
          Mapping…
        </Button>
      )}
      edit={edit}
      consequence={() => 'Its mapping is lost, and messages that no other feed takes are rejected.'}
      remove={(feed) => store(feed)}
      note="A message goes to the feed that names its sender most closely."
      addLabel="Add a feed…"
    />
  );
}
