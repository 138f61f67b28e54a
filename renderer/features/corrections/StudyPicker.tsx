import { useState, type ReactElement } from 'react';
import { LIBRARY, PLACEHOLDER } from '#app/contract/studies';
import { withIsoDates } from '#app/dicom/search-words';
import type { StudyRow } from '#app/view/study-row';
import { useRequest } from '../../platform/transport';
import { Tick } from '../../ui/components/Tick';

const MOST_LISTED = 100;

interface Props {
  legend: string;
  initialText?: string;
  /** Rows with one label are offered once. Undefined leaves a row out. */
  labelOf(row: StudyRow): string | undefined;
  /** Lists every study, even those that share a label. */
  everyStudy?: boolean;
  value: StudyRow | undefined;
  onChange(row: StudyRow): void;
}

export function StudyPicker({
  legend,
  initialText = '',
  labelOf,
  everyStudy,
  value,
  onChange,
}: Props): ReactElement {
  const [text, setText] = useState(initialText);
  const {
    data = [],
    error,
    loading,
  } = useRequest('studies.search', {
    source: LIBRARY,
    text: withIsoDates(text, navigator.language),
    withoutDescriptions: !everyStudy,
    limit: MOST_LISTED,
  });
  const keyOf = (row: StudyRow): string | undefined => (everyStudy ? row.uid : labelOf(row));
  const found = data.filter((row) => !row.uid.startsWith(PLACEHOLDER) && labelOf(row) !== undefined);
  // What is chosen stays in sight, whatever is searched for next.
  const rows = value && !found.some((row) => keyOf(row) === keyOf(value)) ? [value, ...found] : found;
  return (
    <fieldset className="labelled">
      <legend>{legend}</legend>
      <input
        type="search"
        aria-label="Search the library"
        placeholder="Name, ID, accession number or date"
        maxLength={256}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <div className="study-choices">
        {[...Map.groupBy(rows, keyOf)].map(([key, [row]]) => (
          <Tick
            key={key}
            group="study"
            checked={!!value && keyOf(value) === key}
            onChange={() => onChange(row!)}
          >
            <span>{labelOf(row!)}</span>
          </Tick>
        ))}
        {!loading && rows.length === 0 && <p className="muted">{error || 'Nothing else matches.'}</p>}
        {data.length === MOST_LISTED && <p className="muted">There may be more. Narrow the search.</p>}
      </div>
    </fieldset>
  );
}
