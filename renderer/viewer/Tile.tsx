import { ImageOff, LoaderCircle } from 'lucide-react';
import { useEffect, useLayoutEffect, useMemo, useRef, type ReactElement } from 'react';
import { sharpened } from '#app/imaging/sharpen';
import type { Place } from '#app/view/stack';
import type { StudyRow } from '#app/view/study-row';
import { nameOf } from '#app/volume/image-name';
import { removalsOf } from '#app/volume/recipe';
import { frames, volumes } from '../pixels/frames';
import { Button } from '../ui/components/Button';
import { ContextMenu } from '../ui/components/Menu';
import { Building } from './Building';
import { onScreen, slotOf, type Displayed } from './displayed';
import { viewerExtensions, type PointerAt } from './extensions';
import { bindGestures } from './gestures';
import { viewportMenu } from './menus';
import { Overlay } from './Overlay';
import { PositionLayer } from './PositionLayer';
import type { ViewportId } from './store';
import { useSubtracted } from './subtraction';
import { useDisplayed } from './use-displayed';
import { useLatestLoaded } from './use-latest-loaded';
import { useDeviceSize, useSurface } from './use-surface';
import type { View } from './view';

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

interface Props extends ViewportId, Place {
  row: StudyRow;
  own: StudyRow;
  view: View;
  /** Commands act on the chosen tile of a viewport. */
  chosen: boolean;
  first: boolean;
  onChoose: (() => void) | undefined;
}

/** One image of a viewport, with its layers and text. */
export function Tile(props: Props): ReactElement {
  const { tabId, cell, own, chosen, onChoose } = props;
  const { shown, current: loaded } = useLatestLoaded(props);

  const { row, stack, index, view } = shown ?? props;
  const image = stack.images[index]!;
  const subtracted = useSubtracted(image.source, shown?.loaded.frame, view.subtraction);
  const frame = subtracted ?? shown?.loaded.frame;
  const subject = useMemo(
    () =>
      frame && {
        tabId,
        cell,
        row,
        stack,
        index,
        image,
        frame,
        view: {
          ...view,
          image: nameOf(image),
          subtraction: subtracted && view.subtraction,
        },
      },
    [tabId, cell, row, stack, index, image, frame, view, subtracted],
  );

  const [element, stage] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const size = useDeviceSize(stage);
  const displayed = useDisplayed(subject, size);
  const { options, additions, transform } = displayed ?? {};
  const recipe = stack.derived?.recipe;
  const volume = stack.derived && volumes.peek(stack.derived.base, removalsOf(stack.derived.recipe))?.volume;
  const drawn = useMemo(() => frame && sharpened(frame, view.sharpen), [frame, view.sharpen]);
  const scene = useMemo(() => {
    if (!drawn || !options || !additions || !transform) return undefined;
    const derived = drawn === frame ? recipe && volume && { recipe, index, volume } : undefined;
    return { frame: drawn, options, tints: additions.tints, fused: additions.fused, transform, derived };
  }, [frame, drawn, options, additions, transform, recipe, index, volume]);
  useSurface(stage, scene, size);

  const current = useRef<Displayed>(undefined);
  useLayoutEffect(() => {
    current.current = displayed;
    if (!chosen || !displayed) return;
    onScreen.set(slotOf(displayed), { displayed, element: element.current! });
    return () => void onScreen.delete(slotOf(displayed));
  }, [displayed, chosen, element]);
  const menuAt = useRef<PointerAt>(undefined);
  useEffect(
    () =>
      bindGestures(
        stage.current!,
        { tabId, cell },
        () => current.current,
        (at) => (menuAt.current = at),
      ),
    [tabId, cell, stage],
  );

  return (
    <div
      ref={element}
      className="viewport-picture"
      data-chosen={chosen}
      onPointerDown={onChoose}
      data-ready={loaded && !!size}
    >
      <ContextMenu items={() => viewportMenu(tabId, menuAt.current)}>
        <div ref={stage} className="stage" role="img" aria-label="Image" />
      </ContextMenu>
      <div className="layers">
        {displayed && <PositionLayer {...displayed} />}
        {displayed && viewerExtensions.layers.map((Layer, i) => <Layer key={i} {...displayed} />)}
      </div>
      {shown && size && (
        <Overlay
          {...{ row, own, displayed, stage }}
          id={{ tabId, cell }}
          first={props.first}
          place={{ stack, index }}
        />
      )}
      {shown?.loaded.failure !== undefined && <Failure reason={shown.loaded.failure} />}
      {!loaded && props.stack.derived && <Building {...props.stack.derived} />}
      {!loaded && <LoaderCircle className="viewport-waiting" aria-label="Loading" />}
    </div>
  );
}
