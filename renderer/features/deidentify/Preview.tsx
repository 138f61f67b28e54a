import './deidentify.css';
import { useState, type ReactElement, type ReactNode } from 'react';
import type { Deidentification, Profile, Survey } from '#app/contract/deidentify/profiles';
import { useRequest } from '../../platform/transport';
import { Problem } from '../../ui/components/Problem';
import { Select } from '../../ui/components/Select';
import { Table } from '../../ui/components/Table';
import { Tick } from '../../ui/components/Tick';
import { valueLabel } from '../../ui/value-labels';

interface Props {
  source: string;
  samples: Survey['samples'];
  deidentification: Deidentification;
  /** A profile that is not saved yet. */
  profile?: Profile | undefined;
}

const cell = (value: string | null, absent: string): ReactElement => (
  <td className={value ? undefined : 'muted'}>
    <bdi>{value === null ? absent : value || 'empty'}</bdi>
  </td>
);

/** A long keyword breaks between its words. */
const breakable = (name: string): ReactNode[] =>
  name.split(/(?<=[a-z])(?=[A-Z])/).flatMap((word, i) => [word, <wbr key={i} />]);

/** One object's attributes before and after. */
export function Preview({ source, samples, deidentification, profile }: Props): ReactElement {
  const [chosen, setChosen] = useState<string>();
  const [all, setAll] = useState(false);
  const uid = chosen ?? samples[0]?.uid;
  const { data, error } = useRequest(
    'deidentify.preview',
    uid ? { source, uid, deidentification, profile } : null,
  );
  return (
    <section className="before-after" aria-label="Preview">
      <header>
        <Select
          aria-label="Object to preview"
          value={uid}
          options={samples.map((sample) => [sample.uid, sample.label])}
          onChange={setChosen}
        />
        <Tick checked={all} onChange={setAll}>
          Also what stays
        </Tick>
      </header>
      <div tabIndex={0}>
        {error ? (
          <Problem text={error} />
        ) : (
          <Table headings={['Attribute', 'Before', 'After']}>
            {data?.changes
              .filter(({ before, after }) => all || before !== after)
              .map(({ place, name, before, after }) => (
                <tr key={place}>
                  <th scope="row" title={place}>
                    {breakable(name)}
                  </th>
                  {cell(before && valueLabel(name, before), 'absent')}
                  {cell(after && valueLabel(name, after), 'removed')}
                </tr>
              ))}
          </Table>
        )}
      </div>
    </section>
  );
}
