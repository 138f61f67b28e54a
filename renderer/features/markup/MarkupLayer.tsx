import { useLayoutEffect, useMemo, useRef, type ReactElement } from 'react';
import { drawShapes } from '#app/imaging/draw';
import type { Colour, Point, Shape } from '#app/imaging/drawing';
import type { Shutter } from '#app/imaging/frame';
import type { RenderOptions } from '#app/imaging/pipeline';
import { leaderOf, MARKUP_COLOUR, withDrawnShutter } from '#app/objects/markup/drawn';
import type { Markup } from '#app/objects/markup/markup';
import { isShutter, outlineOf, shutterOf } from '#app/objects/markup/shapes';
import { markupSource } from '../../pixels/pet';
import { useVolumes } from '../../pixels/use-volumes';
import { draftKeyOf } from '../../platform/draft-key';
import { useStudies, type Displayed, type Subject } from '../../viewer/api';
import { useGesture } from './gesture';
import { handlesOf, mappingOf, markupsOn, markupStyle, petOf, shapesFor } from './grips';
import { lockOf, useLocks } from './lock';
import { previewOf } from './sketch';
import { useMarkups, useMarkupStore } from './store';

const ACTIVE: Colour = [110, 200, 255];
const HANDLE = 3;

/** A study's markups, with the one being dragged where it now is. */
function useLiveMarkups(draftKey: string): Markup[] {
  const kept = useMarkups(draftKey);
  const now = useGesture(({ dragging }) => (dragging?.draftKey === draftKey ? dragging.now : undefined));
  return useMemo(
    () => (now ? kept.map((markup) => (markup.id === now.id ? now : markup)) : kept),
    [kept, now],
  );
}

function Canvas({
  displayed,
  shapes,
  handles,
}: {
  displayed: Displayed;
  shapes: Shape[];
  handles: readonly Point[];
}): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = displayed.size;
  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    const mapping = mappingOf(displayed);
    context.reset();
    drawShapes(context, shapes, mapping, markupStyle());
    const half = HANDLE * devicePixelRatio;
    [context.strokeStyle, context.lineWidth] = [`rgb(${ACTIVE.join()})`, devicePixelRatio];
    for (const [x, y] of handles.map(mapping.image))
      context.strokeRect(x - half, y - half, 2 * half, 2 * half);
  });
  const labels = shapes.flatMap((shape) => (shape.kind === 'text' ? shape.text.replaceAll('\n', ', ') : []));
  return (
    <canvas
      ref={canvas}
      className="markup-layer"
      role="img"
      aria-label={`Markup: ${labels.join('; ')}`}
      width={width}
      height={height}
    />
  );
}

export function MarkupLayer(displayed: Displayed): ReactElement | null {
  const { row, image, frame } = displayed;
  const all = useLiveMarkups(draftKeyOf(row));
  const [selected, hidden] = [
    useMarkupStore((state) => state.selected),
    useMarkupStore((state) => state.hidden),
  ];
  const hovered = useGesture((state) => state.hovered);
  const sketch = useGesture(({ drawing }) => (drawing?.imageKey === image.key ? drawing.sketch : undefined));
  const study = useStudies(displayed.tabId)[row.uid];
  useLocks(study);
  const own = hidden ? [] : markupsOn(all, image);
  const preview = sketch && previewOf(sketch);
  const sketched: Markup | undefined = preview && {
    ...preview,
    ...petOf(preview.kind, displayed.view),
    id: '',
    image,
    createdAt: 0,
  };
  const sources = [...own, sketched].map((markup) => study && markup && markupSource(study, markup));
  useVolumes(
    displayed.tabId,
    sources.flatMap((source) => (source && 'stack' in source ? source.stack : [])),
  );

  const shapes: Shape[] = [];
  const handles: Point[] = [];
  const add = (list: Shape[], colour: Colour): void =>
    void shapes.push(...list.map((shape) => ({ ...shape, colour })));
  for (const markup of own) {
    const active = markup.id === selected || markup.id === hovered;
    if (active && !lockOf(displayed.tabId, row, markup)) handles.push(...handlesOf(markup));
    add(
      isShutter(markup) && active
        ? outlineOf(markup, frame)
        : [...leaderOf(markup), ...shapesFor(markup, displayed, all)],
      active ? ACTIVE : MARKUP_COLOUR,
    );
  }
  if (sketched && (sketched.kind !== 'probe' || !hovered)) {
    add(
      preview?.measurable && !isShutter(sketched)
        ? shapesFor(sketched, displayed, all)
        : outlineOf(sketched, frame),
      ACTIVE,
    );
  }
  // With nothing to draw there is no canvas, and scrolling pays nothing for this layer.
  return shapes.length === 0 ? null : <Canvas displayed={displayed} shapes={shapes} handles={handles} />;
}

export function useDrawnShutter(
  subject: Subject | undefined,
  { shutter: soFar = true }: RenderOptions,
): RenderOptions | undefined {
  const all = useLiveMarkups(draftKeyOf(subject?.row));
  const hidden = useMarkupStore((state) => state.hidden);
  const drawn =
    subject && !hidden
      ? JSON.stringify(shutterOf(markupsOn(all, subject.image), subject.frame.aspectRatio))
      : undefined;
  const under = soFar === true ? subject?.frame.shutter : soFar || undefined;
  return useMemo(
    () => (drawn ? { shutter: withDrawnShutter(under, JSON.parse(drawn) as Shutter) } : undefined),
    [drawn, under],
  );
}
