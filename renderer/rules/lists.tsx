import type { ReactElement } from 'react';
import { BASIC_PROFILE } from '#app/contract/deidentify';
import type { Node } from '#app/contract/nodes';
import { JobProfile, Prefetch, Route, Terms } from '#app/contract/rules';
import type { Settings } from '#app/contract/settings';
import { storageClasses } from '#app/dicom/sop-classes';
import { transferSyntaxes } from '#app/dicom/transfer-syntaxes';
import { count } from '../count';
import { nodeName, offering } from '../nodes/store';
import { choice, flag, number, text, ticks, words, type Control } from '../settings/control';
import type { FormField } from '../settings/FormDialog';
import { useRequest } from '../transport';
import { Preview } from './RuleDialogs';
import { RuleList } from './RuleList';

type Props = { values: Settings };

export const sourceLabels = {
  network: 'Sent here',
  made: 'Acquired or made here',
  import: 'Imported',
  retrieved: 'Retrieved',
};

export const nodeOptions = ({ nodes }: Settings, service: Node['services'][number]): Record<string, string> =>
  Object.fromEntries(offering(service, nodes.known).map(({ id, alias }) => [id, alias]));
const picks = (options: Record<string, string>, none: string): Control => ({ kind: 'picks', options, none });
const anyOf = (list: readonly { uid: string; name: string }[]): Control =>
  picks(Object.fromEntries(list.map(({ uid, name }) => [uid, name])), 'All');
const sentence = (...parts: (string | false)[]): string => parts.filter(Boolean).join(' · ');

const TITLES = 'With commas between; * stands for anything. Empty takes all.';
const NAME = { name: 'name', label: 'Name', control: text } as const;
const ENABLED = { name: 'enabled', label: 'In use', control: flag } as const;
const termFields: FormField<Terms>[] = [
  { name: 'sopClasses', label: 'Kinds of object accepted', control: anyOf(storageClasses) },
  {
    name: 'transferSyntaxes',
    label: 'Transfer syntaxes accepted',
    help: 'In order of preference.',
    control: anyOf(transferSyntaxes),
  },
];
const describeTerms = ({ sopClasses, transferSyntaxes: syntaxes }: Terms): string =>
  sentence(
    sopClasses.length > 0
      ? `Accepts ${count(sopClasses.length, 'kind')} of object`
      : 'Accepts every kind of object',
    syntaxes.length > 0 && count(syntaxes.length, 'syntax', 'syntaxes'),
  );

export function Routes({ values }: Props): ReactElement {
  return (
    <RuleList<Route>
      setting="rules.routes"
      noun="route"
      note="Nothing goes back to its source, or twice under one route."
      items={values.rules.routes}
      schema={Route}
      blank={() => ({
        ...Route.parse({ name: '-', nodes: [''] }),
        id: crypto.randomUUID(),
        name: '',
        nodes: [],
      })}
      fields={[
        NAME,
        ENABLED,
        { name: 'nodes', label: 'Send to', control: picks(nodeOptions(values, 'send'), 'Choose a node…') },
        {
          name: 'send',
          label: 'What to send',
          control: choice({
            studies: 'The whole study, once complete',
            objects: 'Each object that matches, at once',
          }),
        },
        { name: 'sources', label: 'For what is', control: ticks(sourceLabels) },
        { name: 'callingTitles', label: 'Calling titles', help: TITLES, control: words },
        { name: 'calledTitles', label: 'Called titles', control: words },
        { name: 'sopClasses', label: 'Kinds of object', control: anyOf(storageClasses) },
        {
          name: 'conditions',
          label: 'Attributes',
          help: 'Each must match, such as Modality and CT\\MR. A leading ! negates.',
          control: { kind: 'rows', headings: ['DICOM keyword', 'Value'], fields: ['attribute', 'value'] },
        },
      ]}
      describe={({ enabled, send, nodes, callingTitles, calledTitles, conditions }) =>
        sentence(
          !enabled && 'Off',
          `${send === 'studies' ? 'Studies' : 'Objects'} to ${nodes.map(nodeName).join(', ')}`,
          callingTitles.length > 0 && `from ${callingTitles.join(', ')}`,
          calledTitles.length > 0 && `sent to ${calledTitles.join(', ')}`,
          ...conditions.map(({ attribute, value }) => `${attribute} ${value}`),
        )
      }
      preview={(route) => <Preview kind="routing" route={route} />}
    />
  );
}

export function Prefetches({ values }: Props): ReactElement {
  const LIKE = 'With commas between. SAME stands for the new one’s. Empty takes all.';
  return (
    <RuleList<Prefetch>
      setting="rules.prefetch"
      noun="prefetch rule"
      note="Retrieves a patient’s priors before they are needed."
      items={values.rules.prefetch}
      schema={Prefetch}
      blank={() => ({ ...Prefetch.parse({ name: '-', nodes: [''] }), name: '', nodes: [] })}
      fields={[
        NAME,
        ENABLED,
        {
          name: 'on',
          label: 'When there is',
          control: ticks({ order: 'A new order', study: 'A new study' }),
        },
        {
          name: 'forModalities',
          label: 'Of these modalities',
          help: 'With commas between. Empty takes all.',
          control: words,
        },
        {
          name: 'nodes',
          label: 'Look on',
          control: picks(nodeOptions(values, 'retrieve'), 'Choose a node…'),
        },
        { name: 'modalities', label: 'Modalities of the priors', help: LIKE, control: words },
        { name: 'bodyParts', label: 'Body parts of the priors', help: LIKE, control: words },
        { name: 'years', label: 'No older than', control: number('years') },
        { name: 'count', label: 'At most', control: number('studies') },
      ]}
      describe={({ enabled, nodes, count: most, years }) =>
        sentence(
          !enabled && 'Off',
          `Up to ${count(most, 'prior')} within ${count(years, 'year')}, from ${nodes.map(nodeName).join(', ')}`,
        )
      }
      preview={(prefetch) => <Preview kind="prefetch" prefetch={prefetch} />}
    />
  );
}

function DriveChoice({
  id,
  value,
  choose,
}: {
  id: string;
  value: string;
  choose(drive: string): void;
}): ReactElement {
  const drives = useRequest('media.drives', {}).data?.drives.filter(({ kind }) => kind === 'optical') ?? [];
  const options = {
    '': 'Choose a drive…',
    ...(value && { [value]: value }),
    ...Object.fromEntries(drives.map((drive) => [drive.id, drive.name])),
  };
  return (
    <select id={id} value={value} onChange={(event) => choose(event.target.value)}>
      {Object.entries(options).map(([option, label]) => (
        <option key={option} value={option}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function Profiles({ values }: Props): ReactElement {
  const records = ({ record }: JobProfile): boolean => record !== 'off';
  const deidentifying = [BASIC_PROFILE, ...values.deidentify.profiles].map(
    ({ name }) => [name, name] as const,
  );
  return (
    <RuleList<JobProfile>
      setting="rules.profiles"
      noun="job profile"
      note="A sender chooses a profile by calling its name as the AE title. Profiles are changed only at the station."
      items={values.rules.profiles}
      schema={JobProfile}
      blank={() => ({ ...JobProfile.parse({ name: '-' }), name: '' })}
      fields={[
        { name: 'name', label: 'Called title', control: text },
        ...termFields,
        {
          name: 'validation',
          label: 'Validation',
          control: choice({
            station: 'As the library is set',
            off: 'Accept anything readable',
            identity: 'Require the identifying UIDs',
            strict: 'Require mandatory attributes',
            repair: 'Repair what can be repaired',
          }),
        },
        {
          name: 'deidentify',
          label: 'De-identify on receipt',
          help: 'Only the de-identified object is kept.',
          control: choice({ '': 'No', ...Object.fromEntries(deidentifying) }),
        },
        {
          name: 'keepReports',
          label: 'Keep structured reports',
          help: 'Otherwise they are acknowledged and dropped.',
          control: flag,
        },
        { name: 'queryReport', label: 'Ask a report source for the report', control: flag },
        {
          name: 'record',
          label: 'Record each complete study',
          help: 'Each gets a medium of its own.',
          control: choice({ off: 'No', drive: 'On a disc', iso: 'As an ISO image', folder: 'As a folder' }),
        },
        {
          name: 'recordTo',
          label: 'Record to',
          when: records,
          control: ({ id, draft, change }) =>
            draft.record === 'drive' ? (
              <DriveChoice id={id} value={draft.recordTo} choose={(recordTo) => change({ recordTo })} />
            ) : (
              <input
                id={id}
                placeholder="A folder"
                value={draft.recordTo}
                onChange={(event) => change({ recordTo: event.target.value })}
              />
            ),
        },
        {
          name: 'recordAlso',
          label: 'As the default profile, also for what is',
          when: (draft) => records(draft) || draft.queryReport,
          control: ticks({ made: sourceLabels.made, import: sourceLabels.import }),
        },
        {
          name: 'medium',
          label: 'Medium',
          when: records,
          control: choice({ auto: 'The smallest that fits', cd: 'CD', dvd: 'DVD' }),
        },
        {
          name: 'label',
          label: 'Label',
          help: 'A template, as on the Media page. Empty follows that.',
          when: records,
          control: { kind: 'lines' },
        },
        {
          name: 'labelsTo',
          label: 'Save labels in',
          help: 'A folder, for a PDF of each to print. Empty saves none.',
          when: records,
          control: text,
        },
        { name: 'viewer', label: 'Add the viewer', when: records, control: flag },
        {
          name: 'sourceAeTitle',
          label: 'Source title in the files',
          help: 'Empty follows the Media page.',
          when: records,
          control: text,
        },
      ]}
      describe={(profile) =>
        sentence(
          describeTerms(profile),
          profile.deidentify !== '' && `de-identifies by ${profile.deidentify}`,
          !profile.keepReports && 'drops reports',
          records(profile) && `records to ${profile.recordTo}`,
        )
      }
      follow={({ name }, next) =>
        name === values.rules.defaultProfile ? { 'rules.defaultProfile': next?.name ?? '' } : {}
      }
    />
  );
}

export function CallerTerms({ values }: Props): ReactElement {
  return (
    <RuleList<Terms>
      setting="rules.callerTerms"
      noun="sender"
      note="A sender listed here has its own classes and syntaxes, under any profile."
      items={values.rules.callerTerms}
      schema={Terms}
      blank={() => ({ name: '', sopClasses: [], transferSyntaxes: [] })}
      fields={[{ name: 'name', label: 'Calling title', control: text }, ...termFields]}
      describe={describeTerms}
    />
  );
}
