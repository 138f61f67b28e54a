import { FileText } from 'lucide-react';
import { useMemo, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { findStorageClass } from '#app/dicom/sop-classes';
import { describeAxis, listedStacks } from '#app/view/second-axis';
import { layOutStudy, seriesName } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../platform/count';
import { studyChanged, useRequest } from '../platform/transport';
import { Button, IconButton } from '../ui/components/Button';
import type { MenuAction } from '../ui/components/Menu';
import { Thumbnail } from '../ui/components/Thumbnail';
import { dragSource } from '../ui/drag-source';
import { dateTimeLabel, patientLabel } from '../ui/labels';
import { openStudy } from '../ui/navigation';
import { shortfallsOf } from '../ui/shortfalls';
import { actionsFor } from './actions';
import { ListedSeriesStrip } from './ListedSeriesStrip';

const THUMBNAIL_SIZE = 96;

export function SeriesStrip({ row }: { row: StudyRow }): ReactElement {
  const { data, error } = useRequest('studies.get', { source: row.source, uid: row.uid }, [
    studyChanged(row),
  ]);
  const study = useMemo(() => data && layOutStudy(data), [data]);
  const warning =
    error ||
    (study &&
      shortfallsOf(study, () => false)
        .map(({ text }) => text)
        .join(' '));
  return (
    <>
      <div className="series-strip" role="group" aria-label="Series of the selected study">
        {study &&
          listedStacks(study).map((stack) => {
            const { id, series, title, images } = stack;
            const label = [stack.label, describeAxis(study, stack)].filter(Boolean).join(' of ');
            // While a stack grows its middle keeps moving, so the picture moves only each time it doubles.
            const image =
              images[
                Math.floor(
                  (row.arriving ? 2 ** Math.floor(Math.log2(images.length)) - 1 : images.length - 1) / 2,
                )
              ]!;
            const name = [seriesName(series), title, series.modality, count(images.length, 'image')]
              .filter(Boolean)
              .join(', ');
            return (
              <button
                key={id}
                type="button"
                className="series-tile"
                title={name}
                aria-label={`Open ${name}`}
                onClick={() => openStudy(row, series.uid)}
                {...dragSource(id)}
              >
                <Thumbnail frame={image} revision={image.revision} size={THUMBNAIL_SIZE} />
                <span className="ellipsis">{series.description || (!label && seriesName(series))}</span>{' '}
                {label && <span className="stack-label">{label}</span>}{' '}
                <span className="muted">
                  {series.modality} · {images.length.toLocaleString()}
                </span>
              </button>
            );
          })}
        {study?.others.map((series) => {
          const kind = findStorageClass(series.instances[0]!.sopClassUid)?.name ?? 'Private object';
          return (
            <div
              key={series.uid}
              className="series-tile"
              title={[kind, series.description].filter(Boolean).join(', ')}
            >
              <div className="thumbnail" style={{ width: THUMBNAIL_SIZE, height: THUMBNAIL_SIZE }}>
                <FileText aria-hidden />
              </div>
              <span className="ellipsis">{series.description || kind}</span>
              <span className="muted">
                {series.modality} · {series.instances.length}
              </span>
            </div>
          );
        })}
      </div>
      {warning && (
        <p className="study-warning ellipsis" title={warning}>
          {warning}
        </p>
      )}
    </>
  );
}

/** So many actions keep their words. Any more are icons. */
const MOST_WORDED = 5;

export function ActionButtons({ actions }: { actions: MenuAction[] }): ReactElement[] {
  return actions.map(({ label, icon, shortcut, disabled, reason, run }, i) =>
    i >= MOST_WORDED && icon ? (
      <IconButton
        key={i}
        icon={icon}
        label={label}
        shortcut={shortcut}
        reason={reason}
        disabled={disabled}
        onClick={run}
      />
    ) : (
      <Button
        key={i}
        variant={i === 0 ? 'primary' : 'quiet'}
        icon={icon}
        title={disabled ? reason : undefined}
        disabled={disabled}
        onClick={run}
      >
        {label}
      </Button>
    ),
  );
}

/** The selected study's series, and what can be done with the selection. Its height never changes, so rows never jump. */
export function StudyPanel({ selected }: { selected: StudyRow[] }): ReactElement {
  const [only] = selected.length === 1 ? selected : [];
  const facts = only && dotted([only.description, dateTimeLabel(only.date, only.time), only.institution]);
  return (
    <section className="study-panel" aria-label="Selected study">
      {selected.length === 0 ? (
        <p className="placeholder">Select a study to see its series. Double-click to open it.</p>
      ) : (
        <header>
          <h2 className="ellipsis">
            <bdi>{only ? patientLabel(only) : count(selected.length, 'study', 'studies')}</bdi>
          </h2>
          <span className="muted ellipsis spacer">{facts}</span>
          <ActionButtons actions={actionsFor(selected)} />
        </header>
      )}
      {only?.listed ? (
        <ListedSeriesStrip key={only.uid} row={only} size={THUMBNAIL_SIZE} />
      ) : (
        only && <SeriesStrip key={only.uid} row={only} />
      )}
    </section>
  );
}
