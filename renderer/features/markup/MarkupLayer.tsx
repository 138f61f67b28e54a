import { useLayoutEffect, useMemo, useRef, type ReactElement } from 'react';
import type { Colour, Point, Shape, Text } from '#app/imaging/drawing';
import type { Shutter } from '#app/imaging/frame';
import type { RenderOptions } from '#app/imaging/pipeline';
import { MARKUP_COLOUR, markupsOn, withDrawnShutter } from '#app/objects/markup/drawn';
import { kinds, type Markup } from '#app/objects/markup/markup';
import { isShutter, outlineOf, shutterOf } from '#app/objects/markup/shapes';
import { shapesIn, type Figure } from '#app/view/figures';
import { sightingsOn } from '#app/view/sightings';
import { markupSource } from '../../pixels/pet';
import { useVolumes } from '../../pixels/use-volumes';
import { draftKeyOf } from '../../platform/draft-key';
import { useStudies, type Displayed, type Subject } from '../../viewer/api';
import { drawLabelled, mappingOf } from '../../viewer/labelled-shapes';
import { useGesture } from './gesture';
import { noteFigures, petOf } from './grips';
import { lockOf, useLocks } from './lock';
import { previewOf } from './sketch';
import { useMarkups, useMarkupStore } from './store';
import { useFigures } from './use-figures';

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

/** The markup that is being drawn on an image, as far as it has come. */
function useSketched({ image, view }: Displayed): { markup: Markup; measurable: boolean } | undefined {
  const drawing = useGesture((state) => (state.drawing?.imageKey === image.key ? state.drawing : undefined));
  const hovered = useGesture((state) => state.hovered);
  if (!drawing) return undefined;
  const { measurable, ...preview } = previewOf(drawing.sketch);
  // What follows the pointer before any press gives way to a markup that could be held.
  if (hovered && kinds[preview.kind].pointCount === 1) return undefined;
  const markup = {
    ...preview,
    ...petOf(preview.kind, view),
    text: drawing.text,
    id: '',
    image,
    createdAt: 0,
  };
  return { markup, measurable };
}

export function MarkupLayer(displayed: Displayed): ReactElement | null {
  const { tabId, row, frame, view, size } = displayed;
  const canvas = useRef<HTMLCanvasElement>(null);
  const all = useLiveMarkups(draftKeyOf(row));
  const [selected, hidden] = [
    useMarkupStore((state) => state.selected),
    useMarkupStore((state) => state.hidden),
  ];
  const hovered = useGesture((state) => state.hovered);
  const sketched = useSketched(displayed);
  const study = useStudies(tabId)[row.uid];
  useLocks(study);
  const sightings = study && !hidden ? sightingsOn(study, all, displayed, view.fusion?.volume) : [];
  const kept = useFigures(sightings, displayed, all);
  const [sketch] = useFigures(
    sketched?.measurable ? [{ markup: sketched.markup, how: 'own' }] : [],
    displayed,
    all,
  );
  const sources = [...sightings, sketched].map((one) => study && one && markupSource(study, one.markup));
  useVolumes(
    tabId,
    sources.flatMap((source) => (source && 'stack' in source ? source.stack : [])),
  );

  const shapes: Shape[] = [];
  const handles: Point[] = [];
  const add = (figure: Figure, colour: Colour): Text | undefined => {
    const coloured = shapesIn(figure).map((shape) => ({ ...shape, colour }));
    shapes.push(...coloured);
    return coloured.find((shape) => shape.kind === 'text');
  };
  const figures = kept.map((figure) => {
    const { markup } = figure;
    const active = markup.id === selected || markup.id === hovered;
    if (active && !lockOf(tabId, row, markup)) handles.push(...figure.handles);
    return isShutter(markup) && !active
      ? figure
      : { ...figure, label: add(figure, active ? ACTIVE : MARKUP_COLOUR) };
  });
  if (sketch) add(sketch, ACTIVE);
  else if (sketched)
    shapes.push(...outlineOf(sketched.markup, frame).map((shape) => ({ ...shape, colour: ACTIVE })));

  useLayoutEffect(() => {
    const texts = canvas.current && drawLabelled(canvas.current, displayed, shapes);
    if (canvas.current) drawHandles(canvas.current, handles.map(mappingOf(displayed).image));
    return noteFigures(
      displayed,
      figures.map((figure) => ({ ...figure, box: figure.label && texts?.get(figure.label)?.box })),
    );
  });
  // With nothing to draw there is no canvas, and scrolling pays nothing for this layer.
  if (shapes.length === 0) return null;
  const labels = shapes.flatMap((shape) => (shape.kind === 'text' ? shape.text.replaceAll('\n', ', ') : []));
  return (
    <canvas
      ref={canvas}
      className="markup-layer"
      role="img"
      aria-label={`Markup: ${labels.join('; ')}`}
      width={size.width}
      height={size.height}
    />
  );
}

function drawHandles(canvas: HTMLCanvasElement, points: readonly Point[]): void {
  const context = canvas.getContext('2d')!;
  const half = HANDLE * devicePixelRatio;
  for (const [colour, width] of [
    ['rgb(0 0 0 / 60%)', 2.5],
    [`rgb(${ACTIVE.join()})`, 1],
  ] as const) {
    [context.strokeStyle, context.lineWidth] = [colour, width * devicePixelRatio];
    for (const [x, y] of points) context.strokeRect(x - half, y - half, 2 * half, 2 * half);
  }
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
