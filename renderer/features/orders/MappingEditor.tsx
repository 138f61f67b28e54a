import './orders.css';
import { RotateCcw } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { mappingFault, stockLookups, stockMappings } from '#app/contract/orders/hl7-tables';
import { Feed, type Mapping } from '#app/contract/orders/orders';
import { wording } from '#app/contract/wording';
import { transport, useRequest } from '../../platform/transport';
import { Button, IconButton } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';
import { Table } from '../../ui/components/Table';
import { FormFrame } from '../../ui/settings/FormFrame';
import { FormControl } from '../../ui/settings/form';
import { ackNames, asLines } from './MessageLog';
import { labelOf, ValueTable } from './ValueTable';

interface Part {
  feed: Feed;
  change(part: Partial<Feed>): void;
}

const groups = [...new Set([...stockMappings.values()].map(({ group }) => group))];

function without<Value>(record: Record<string, Value>, name: string): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => key !== name));
}

function Mappings({ feed, change, group }: Part & { group: string }): ReactElement {
  return (
    <Table headings={['Attribute', 'Taken from', 'Required', '']}>
      {[...stockMappings]
        .filter(([, stock]) => stock.group === group)
        .map(([name, stock]) => {
          const { source, required } = feed.mappings[name] ?? stock;
          const [label, fault] = [labelOf(name), mappingFault(name, source)];
          const set = (part: Partial<Mapping>): void =>
            change({ mappings: { ...feed.mappings, [name]: { source, required, ...part } } });
          return (
            <tr key={name}>
              <th scope="row">{label}</th>
              <td>
                <input
                  aria-label={`Source of ${label}`}
                  title={source}
                  spellCheck={false}
                  maxLength={512}
                  value={source}
                  onChange={({ target }) => set({ source: target.value })}
                />
                {fault && <p className="problem">{fault}.</p>}
              </td>
              <td>
                <input
                  type="checkbox"
                  aria-label={`${label} is required`}
                  disabled={/^(Prior)?PatientID$/.test(name)}
                  checked={required || name === 'PriorPatientID'}
                  onChange={() => set({ required: !required })}
                />
              </td>
              <td>
                {feed.mappings[name] && (
                  <IconButton
                    icon={RotateCcw}
                    label={`Reset ${label}`}
                    onClick={() => change({ mappings: without(feed.mappings, name) })}
                  />
                )}
              </td>
            </tr>
          );
        })}
    </Table>
  );
}

function Lookup({ feed, change, name }: Part & { name: string }): ReactElement {
  return (
    <>
      <p className="muted">The value * stands for any other. Adding a value that is listed replaces it.</p>
      <FormControl
        id="lookup"
        control={{ kind: 'rows', headings: ['HL7 value', 'DICOM value'] }}
        value={feed.lookups[name] ?? stockLookups[name]}
        set={(table) => change({ lookups: { ...feed.lookups, [name]: table as Record<string, string> } })}
      />
      {feed.lookups[name] && (
        <Button icon={RotateCcw} onClick={() => change({ lookups: without(feed.lookups, name) })}>
          Reset this lookup
        </Button>
      )}
    </>
  );
}

function TryMessage({ feed }: { feed: Feed | undefined }): ReactElement {
  const [text, setText] = useState('');
  const [failure, setFailure] = useState('');
  const { data, error } = useRequest('hl7.try', feed && text.trim() ? { text, feed } : null);
  const logged = useRequest('hl7.log', { limit: 20 }, ['orders.changed']).data ?? [];
  const load = (id: number): Promise<void> =>
    transport.request('hl7.message', { id }).then(
      (message) => setText(asLines(message.text)),
      (cause: unknown) => setFailure(messageOf(cause)),
    );
  const trial = feed && text.trim() ? data : undefined;
  return (
    <div>
      <div className="listing-search">
        <label htmlFor="trial" className="spacer">
          Try this message
        </label>
        <Select
          aria-label="Take one from the log"
          value=""
          options={logged.map(({ id, type, code }) => [String(id), `No. ${id}: ${type} (${code})`])}
          none="From the log…"
          onChange={(id: string) => load(Number(id))}
        />
      </div>
      <textarea
        id="trial"
        rows={7}
        wrap="off"
        spellCheck={false}
        placeholder="Paste a message. Nothing is stored."
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <p className="problem">{error || failure}</p>
      <p role="status" className={trial?.code === 'AA' ? undefined : 'problem'}>
        {trial && `${ackNames[trial.code]}. ${trial.outcome} ${trial.warning}`}
      </p>
      {trial?.values.map((values, i) => (
        <ValueTable key={i} values={values} />
      ))}
    </div>
  );
}

interface Props {
  initial: Feed;
  save(feed: Feed): Promise<unknown>;
  onClose(): void;
}

/** A feed's mappings and lookups, beside what they make of a message. */
export function MappingEditor({ initial, save, onClose }: Props): ReactElement {
  const [feed, setFeed] = useState(initial);
  const [table, setTable] = useState<string>('Patient');
  const [refusal, setRefusal] = useState('');
  const part = { feed, change: (values: Partial<Feed>) => setFeed({ ...feed, ...values }) };
  const { data, error } = Feed.safeParse(feed, { error: wording });
  return (
    <FormFrame
      title={`Mapping of ${feed.name}`}
      description={
        'PID-5.1-3 is components 1 to 3 of PID-5. “or” takes the first that is not empty, “via” names a lookup, and "text" in quotes is fixed.'
      }
      problem={error ? `${error.issues[0]!.message}.` : refusal}
      disabled={!data}
      onAction={() => save(data!).then(onClose, (cause: unknown) => setRefusal(messageOf(cause)))}
      onClose={onClose}
    >
      <div className="mapping-editor">
        <div>
          <div className="listing-search">
            <select aria-label="Table" value={table} onChange={({ target }) => setTable(target.value)}>
              {groups.map((group) => (
                <option key={group} value={group}>
                  {group} attributes
                </option>
              ))}
              {Object.keys(stockLookups).map((name) => (
                <option key={name} value={name}>
                  Lookup: {name}
                </option>
              ))}
            </select>
          </div>
          {Object.hasOwn(stockLookups, table) ? (
            <Lookup key={table} {...part} name={table} />
          ) : (
            <Mappings {...part} group={table} />
          )}
        </div>
        <TryMessage feed={data} />
      </div>
    </FormFrame>
  );
}
