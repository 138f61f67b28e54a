import { FileText } from 'lucide-react';
import { memo, useEffect, useRef, type ReactElement } from 'react';
import { findStorageClass } from '#app/dicom/sop-classes';
import type { SeriesRow } from '#app/imaging/references';
import { describeAxis, groupKeyOf, listedStacks, phasesOf } from '#app/view/second-axis';
import type { StoredStack } from '#app/view/stack';
import { seriesName, storedPlaceOf, type ViewerStudy } from '#app/view/study';
import { areOfOneAcquisition } from '../pixels/stacks';
import { count } from '../platform/count';
import { Thumbnail } from '../ui/components/Thumbnail';
import { dragSource } from '../ui/drag-source';
import { latestPhase } from './arranging';
import { documentId } from './dragging';
import { viewerExtensions, type SeriesClick } from './extensions';
import { showDocument, showStack } from './showing';
import { activeId, cellOf, currentPlace, placeIn, tabState, useViewer } from './store';

const THUMBNAIL_SIZE = 96;

/** Near the middle, in steps that double, so that a growing stack seldom needs a new thumbnail. */
const thumbnailIndex = (length: number, arriving: boolean): number =>
  Math.floor((arriving ? 2 ** Math.floor(Math.log2(length)) - 1 : length - 1) / 2);

function open(click: SeriesClick): void {
  if (!viewerExtensions.seriesOpeners.some((opener) => opener(click))) click.show();
}

function StackCard({
  tabId,
  study,
  listed,
}: {
  tabId: string;
  study: ViewerStudy;
  listed: StoredStack;
}): ReactElement {
  const stack = useViewer((state) => latestPhase(tabState(tabId, state), listed));
  const isShown = useViewer((state) => {
    const { studies, cells } = tabState(tabId, state);
    return cells.some(({ view }) => {
      const places = [placeIn(studies, view), view?.fusion && storedPlaceOf(study, view.fusion.volume)];
      return places.some((place) => place && areOfOneAcquisition(place.stack, listed));
    });
  });
  const selected = useViewer((state) => {
    const place = currentPlace(tabState(tabId, state));
    return place !== undefined && areOfOneAcquisition(place.stack, listed);
  });
  const card = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (selected) card.current?.scrollIntoView({ block: 'nearest' });
  }, [selected]);
  const { series, images, title, label } = stack;
  const image = listed.images[thumbnailIndex(listed.images.length, study.row.arriving)]!;
  const phases = stack.axis ? ` × ${phasesOf(study, stack).length}` : '';
  const show = (): void => showStack(activeId(tabId), study.row.uid, stack);
  const name = [
    seriesName(series),
    title || series.modality,
    count(images.length, 'image'),
    describeAxis(study, stack),
  ]
    .filter(Boolean)
    .join(', ');
  return (
    <button
      ref={card}
      type="button"
      className="stack-card"
      aria-label={name}
      title={name}
      aria-pressed={selected}
      data-shown={isShown}
      {...dragSource(stack.id)}
      onClick={() => open({ tabId, study, series, show })}
    >
      <Thumbnail frame={image} revision={image.revision} size={THUMBNAIL_SIZE} />
      <span className="stack-number">{series.number}</span>{' '}
      <span className="stack-title">{series.description || (!label && series.modality)}</span>{' '}
      {label && <span className="stack-label">{label}</span>}{' '}
      <span className="stack-count">{images.length.toLocaleString() + phases}</span>
    </button>
  );
}

/** A click shows the series' first object, and each further click its next. */
function OtherSeries({
  tabId,
  study,
  series,
}: {
  tabId: string;
  study: ViewerStudy;
  series: SeriesRow;
}): ReactElement {
  const studyUid = study.row.uid;
  const shownUid = useViewer((state) => cellOf(activeId(tabId), state).document?.uid);
  const instances = series.instances.toSorted((a, b) => (a.instanceNumber ?? 0) - (b.instanceNumber ?? 0));
  const shown = instances.findIndex(({ uid }) => uid === shownUid);
  const next = instances[(shown + 1) % instances.length]!;
  const show = (): void => showDocument(tabId, studyUid, next.uid);
  const kinds = new Set(
    series.instances.map(({ sopClassUid }) => findStorageClass(sopClassUid)?.name ?? 'Unknown kind'),
  );
  const kind = [...kinds].join(', ');
  return (
    <button
      type="button"
      className="other-series"
      aria-pressed={shown >= 0}
      {...dragSource(documentId(studyUid, next.uid))}
      onClick={() => open({ tabId, study, series, instance: next, show })}
    >
      <FileText aria-hidden />
      <div>
        <div>{series.description || kind}</div>
        <div className="muted">
          {[
            series.description && kind,
            shown >= 0 && instances.length > 1
              ? `${shown + 1} of ${instances.length}`
              : count(series.instances.length, 'object'),
          ]
            .filter(Boolean)
            .join(' · ')}
        </div>
      </div>
    </button>
  );
}

export const SeriesList = memo(function SeriesList({
  tabId,
  study,
}: {
  tabId: string;
  study: ViewerStudy;
}): ReactElement {
  return (
    <div className="series-list">
      {listedStacks(study).map((stack) => (
        <StackCard key={groupKeyOf(stack)} tabId={tabId} study={study} listed={stack} />
      ))}
      {study.others.map((series) => (
        <OtherSeries key={series.uid} tabId={tabId} study={study} series={series} />
      ))}
    </div>
  );
});
