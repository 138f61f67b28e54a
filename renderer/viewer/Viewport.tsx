import { ImageOff, LoaderCircle } from 'lucide-react';
import { useEffect, useLayoutEffect, useMemo, useRef, useSyncExternalStore, type ReactElement } from 'react';
import type { StudyRow } from '#app/contract/studies';
import { renderFrame } from '#app/imaging/pipeline';
import { Button } from '../components/Button';
import { ContextMenu } from '../components/Menu';
import { frames } from './frames';
import { bindGestures } from './gestures';
import { viewportMenu } from './menus';
import { Overlay, type Displayed } from './Overlay';
import { StackScrollbar } from './StackScrollbar';
import { currentPlace, tabState, useViewer } from './store';
import { transformOf } from './transform';
import { useDeviceSize, useSurface } from './use-surface';
import { resolveVoi } from './windowing';

function Failure({ reason }: { reason: string }): ReactElement {
  return (
    <div className="viewer-message" role="alert">
      <ImageOff aria-hidden />
      <h2>This image cannot be shown</h2>
      <p className="muted">{reason}</p>
      <Button onClick={() => frames.retryFailures()}>Try again</Button>
    </div>
  );
}

export function Viewport({ tabId, own }: { tabId: string; own: StudyRow }): ReactElement {
  const tab = useViewer((state) => tabState(tabId, state));
  const tool = useViewer((state) => state.tool);
  const place = currentPlace(tab);
  const loaded = useSyncExternalStore(
    frames.subscribe,
    () => place && frames.peek(place.stack.images[place.index]!.key),
  );

  useLayoutEffect(() => {
    if (!place) return;
    frames.want(tabId, place.stack.images, place.index);
    return () => frames.pause(tabId);
  }, [tabId, place]);

  // Until the image asked for is here, the last one of the same stack stays, with its own text.
  const last = useRef<Displayed>(undefined);
  const displayed: Displayed | undefined =
    tab.view && place && loaded
      ? { row: tab.studies[tab.view.studyUid]!.row, view: tab.view, place, loaded }
      : last.current?.place.stack.id === place?.stack.id
        ? last.current
        : undefined;
  useLayoutEffect(() => void (last.current = displayed));

  const stage = useRef<HTMLDivElement>(null);
  const size = useDeviceSize(stage);
  const frame = displayed?.loaded.frame;
  const { voi, invert, camera } = displayed?.view ?? {};
  const picture = useMemo(
    () => frame && voi && renderFrame(frame, { voi: resolveVoi(frame, voi), invert }),
    [frame, voi, invert],
  );
  const scene = useMemo(
    () => frame && picture && camera && size && { picture, transform: transformOf(frame, camera, size) },
    [frame, picture, camera, size],
  );
  useSurface(stage, scene, size);
  useEffect(() => {
    stage.current!.focus();
    return bindGestures(stage.current!, tabId, () => last.current?.loaded.frame);
  }, [tabId]);

  return (
    <div className="viewport" aria-busy={!loaded || !size} data-tool={tool}>
      <div className="viewport-picture">
        <ContextMenu items={() => viewportMenu(tabId)}>
          <div ref={stage} className="stage" role="img" aria-label="Image" />
        </ContextMenu>
        {displayed && size && (
          <Overlay displayed={displayed} own={own} transform={scene?.transform} size={size} />
        )}
        {displayed?.loaded.failure !== undefined && <Failure reason={displayed.loaded.failure} />}
        {!loaded && <LoaderCircle className="viewport-waiting" aria-label="Loading" />}
      </div>
      {place && <StackScrollbar tabId={tabId} place={place} />}
    </div>
  );
}
