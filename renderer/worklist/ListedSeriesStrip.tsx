import { Disc3 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ListedSeries } from '#app/contract/importing';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../platform/count';
import { studyChanged, useRequest } from '../platform/transport';
import { openStudy } from '../ui/navigation';

export const seriesLabel = ({ number, modality, description, count: there, lost }: ListedSeries): string =>
  [`Series ${number}`.trim(), modality, description, count(there, 'object'), lost > 0 && `${lost} missing`]
    .filter(Boolean)
    .join(' · ');

/** It has the tile's own words in their order, so that they can be spoken to press it. */
const tileLabel = ({ number, modality, description, count: there, lost }: ListedSeries): string =>
  [
    `Open Series ${number}`.trim(),
    description,
    modality,
    `${lost > 0 ? `${there.toLocaleString()} of ` : ''}${count(there + lost, 'object')}`,
  ]
    .filter(Boolean)
    .join(', ');

/** A study's series as its DICOMDIR has them. Pictures would need its files. */
export function ListedSeriesStrip({ row, size }: { row: StudyRow; size: number }): ReactElement {
  const { data, error } = useRequest('sources.contents', { source: row.source, uids: [row.uid] }, [
    studyChanged(row),
  ]);
  const warning = error || row.fault;
  return (
    <>
      <div className="series-strip" role="group" aria-label="Series of the selected study">
        {data?.[0]?.series.map((series) => (
          <button
            key={series.uid}
            type="button"
            className="series-tile"
            title={seriesLabel(series)}
            aria-label={tileLabel(series)}
            disabled={series.count === 0}
            onClick={() => openStudy(row, series.uid)}
          >
            <span className="thumbnail" style={{ width: size, height: size }}>
              <Disc3 aria-hidden />
            </span>
            <span className="ellipsis">{series.description || `Series ${series.number}`}</span>{' '}
            <span className="muted">
              {series.modality} · {series.count.toLocaleString()}
              {series.lost > 0 && ` of ${(series.count + series.lost).toLocaleString()}`}
            </span>
          </button>
        ))}
      </div>
      {warning && (
        <p className="study-warning ellipsis" title={warning}>
          {warning}
        </p>
      )}
    </>
  );
}
