import './deidentify.css';
import { useState, type ReactElement, type ReactNode } from 'react';
import type { Deidentification, Profile, Survey } from '#app/contract/deidentify/profiles';
import { useRequest } from '../../platform/transport';
import { valueLabel } from '../../ui/value-labels';

interface Props {
  source: string;
  samples: Survey['samples'];
  deidentification: Deidentification;
  /** One that is not saved yet. */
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
        <select aria-label="Object to preview" value={uid} onChange={({ target }) => setChosen(target.value)}>
          {samples.map((sample) => (
            <option key={sample.uid} value={sample.uid}>
              {sample.label}
            </option>
          ))}
        </select>
        <label className="tick">
          <input type="checkbox" checked={all} onChange={({ target }) => setAll(target.checked)} />
          Also what stays
        </label>
      </header>
      <div tabIndex={0}>
        {error ? (
          <p className="problem" role="alert">
            {error}
          </p>
        ) : (
          <table>
            <thead>
              <tr>
                <th>Attribute</th>
                <th>Before</th>
                <th>After</th>
              </tr>
            </thead>
            <tbody className="selectable">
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
            </tbody>
          </table>
        )}
      </div>
    </section>
  );
}
