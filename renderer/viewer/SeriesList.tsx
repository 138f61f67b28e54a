import { FileText } from 'lucide-react';
import { memo, useEffect, useRef, type ReactElement } from 'react';
import type { SeriesRow } from '#app/contract/studies';
import { findStorageClass } from '#app/dicom/sop-classes';
import { Thumbnail } from '../components/Thumbnail';
import { count } from '../count';
import { currentPlace, showStack, tabState, useViewer } from './store';
import { seriesName, type ViewerStack, type ViewerStudy } from './study';

export const STACK_DRAG_TYPE = 'application/x-viewbox-stack';

const THUMBNAIL_SIZE = 96;

/** Near the middle, in steps that double, so that a growing stack seldom needs a new thumbnail. */
const thumbnailIndex = (length: number, arriving: boolean): number =>
  Math.floor((arriving ? 2 ** Math.floor(Math.log2(length)) - 1 : length - 1) / 2);

function StackCard({
  tabId,
  study,
  stack,
}: {
  tabId: string;
  study: ViewerStudy;
  stack: ViewerStack;
}): ReactElement {
  const selected = useViewer((state) => currentPlace(tabState(tabId, state))?.stack.id === stack.id);
  const card = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (selected) card.current?.scrollIntoView({ block: 'nearest' });
  }, [selected]);
  const { series, images, title } = stack;
  const image = images[thumbnailIndex(images.length, study.row.arriving)]!;
  const name = [seriesName(series), title, count(images.length, 'image')].filter(Boolean).join(', ');
  return (
    <button
      ref={card}
      type="button"
      className="stack-card"
      aria-label={name}
      title={name}
      aria-pressed={selected}
      draggable
      onDragStart={(event) => event.dataTransfer.setData(STACK_DRAG_TYPE, stack.id)}
      onClick={() => showStack(tabId, study.row.uid, stack)}
    >
      <Thumbnail frame={image} revision={image.revision} size={THUMBNAIL_SIZE} />
      <span className="stack-number">{series.number}</span>
      <span className="stack-count">{images.length}</span>
      <span className="stack-title">{title || series.modality}</span>
    </button>
  );
}

function OtherSeries({ series }: { series: SeriesRow }): ReactElement {
  const kinds = new Set(
    series.instances.map(({ sopClassUid }) => findStorageClass(sopClassUid)?.name ?? 'Unknown kind'),
  );
  return (
    <div className="other-series" title="Kept with the study, but not an image">
      <FileText aria-hidden />
      <div>
        <div>{[...kinds].join(', ')}</div>
        <div className="muted">
          {[series.description, count(series.instances.length, 'object')].filter(Boolean).join(' · ')}
        </div>
      </div>
    </div>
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
      {study.stacks.map((stack) => (
        <StackCard key={stack.id} tabId={tabId} study={study} stack={stack} />
      ))}
      {study.others.map((series) => (
        <OtherSeries key={series.uid} series={series} />
      ))}
    </div>
  );
});
