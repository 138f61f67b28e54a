import { memo, useLayoutEffect, useSyncExternalStore, type CSSProperties, type ReactElement } from 'react';
import { instanceOf } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import type { Loaded } from '../pixels/frame-cache';
import { frames } from '../pixels/frames';
import { Boundary } from '../ui/components/Boundary';
import { useNavigation } from '../ui/navigation';
import { useCine, usePhaseCine } from './cine';
import { useAwaited, slotOf } from './displayed';
import { dropTarget } from './dragging';
import { viewerExtensions } from './extensions';
import { PhaseBar } from './PhaseBar';
import { StackScrollbar } from './StackScrollbar';
import {
  activate,
  cellOf,
  changeCell,
  placeAt,
  studyUidOf,
  tabState,
  useViewer,
  type ViewportId,
} from './store';
import { Tile } from './Tile';
import { SINGLE, type ViewportGrid } from './view';

/** Whole pixels and all alike, so that images that are meant to have one scale do. */
const tracks = (count: number): string =>
  count === 1 ? 'minmax(0, 1fr)' : `repeat(${count}, round(down, (100% - ${count - 1}px) / ${count}, 1px))`;

export const gridStyle = ({ rows, columns, large = SINGLE }: ViewportGrid): CSSProperties =>
  ({
    gridTemplate: `${tracks(rows)} / ${tracks(columns)}`,
    '--first-area': `span ${large.rows} / span ${large.columns}`,
  }) as CSSProperties;

const isComing = (loaded: Loaded | undefined): boolean => !loaded || loaded.frame?.draft === true;

export const Viewport = memo(function Viewport({
  tabId,
  cell,
  own,
}: ViewportId & { own: StudyRow }): ReactElement {
  const id = { tabId, cell };
  const content = useViewer((state) => cellOf(id, state));
  const study = useViewer((state) => tabState(tabId, state).studies[studyUidOf(content) ?? '']);
  const active = useViewer((state) => tabState(tabId, state).active === cell);
  const tool = useViewer((state) => state.tool);
  const found = useViewer((state) => placeAt(id, state));
  const { view, document, tiles = SINGLE } = content;

  const [DocumentView] = viewerExtensions.documentViews;
  const instance = found && instanceOf(found.stack, found.index);
  const documentUid =
    document?.uid ??
    (instance && viewerExtensions.documentTests.some((test) => test(instance)) ? instance.uid : undefined);
  const place = documentUid ? undefined : found;
  const tileCount = tiles.rows * tiles.columns;
  const images = place?.stack.images.slice(place.index, place.index + tileCount) ?? [];
  const busy = useSyncExternalStore(frames.subscribe, () =>
    images.some(({ key }) => isComing(frames.peek(key))),
  );
  const adding = useAwaited((counts) => Boolean(counts[slotOf(id)]));

  // Out of sight, it draws only what has been loaded, and plays nothing.
  const isShown = useNavigation(({ activeTab }) => activeTab === tabId);
  useCine(id, isShown && !!place && !!content.playing);
  usePhaseCine(id, isShown && !!place && !!content.playingPhases);
  useLayoutEffect(() => {
    if (!place || !isShown) return;
    const slot = slotOf({ tabId, cell });
    frames.want(tabId, place.stack.images, place.index, slot, tileCount);
    return () => frames.pause(slot);
  }, [tabId, cell, place, tileCount, isShown]);

  return (
    <div
      className="viewport"
      role="group"
      aria-label={`Viewport ${cell + 1}`}
      aria-busy={busy || adding}
      aria-current={active}
      data-tool={tool}
      data-edge={view?.camera.edge}
      onPointerDownCapture={() => activate(id)}
      onWheelCapture={() => activate(id)}
      {...dropTarget(id)}
    >
      {study && view && place && (
        <div className="tiles" style={gridStyle(tiles)}>
          {images.map((_, i) => (
            <Tile
              key={i}
              {...id}
              row={study.row}
              own={own}
              view={view}
              stack={place.stack}
              index={place.index + i}
              first={i === 0}
              chosen={i === Math.min(content.tile ?? 0, images.length - 1)}
              onChoose={tileCount > 1 ? () => changeCell(id, { tile: i }) : undefined}
            />
          ))}
        </div>
      )}
      {isShown && study && documentUid && DocumentView && (
        <div className="viewport-document">
          <Boundary key={documentUid}>
            <DocumentView tabId={tabId} study={study} instanceUid={documentUid} />
          </Boundary>
        </div>
      )}
      {place && <PhaseBar {...id} />}
      {!view && !document && <div className="viewer-message muted">Drag a series here</div>}
      {found && (place || found.stack.images.length > 1) && <StackScrollbar id={id} place={found} />}
    </div>
  );
});
