import { drawShapes, type Box } from '#app/imaging/draw';
import type { Mapping, Shape, Style, Text } from '#app/imaging/drawing';
import type { Displayed } from './displayed';

export function mappingOf({ transform, size: { width, height } }: Displayed): Mapping {
  return {
    image: ([x, y]) => transform.toCanvas([x, y]),
    display: ([x, y]) => [x * width, y * height],
    width,
    height,
  };
}

export const markupStyle = (): Pick<Style, 'lineWidth' | 'fontSize'> => ({
  lineWidth: 1.25 * devicePixelRatio,
  fontSize: 12.5 * devicePixelRatio,
});

/** Where the corner text and the letters at the edges lie on a layer's canvas. */
function textOver(canvas: HTMLCanvasElement): Box[] {
  const origin = canvas.getBoundingClientRect();
  const lines = canvas.closest('.viewport-picture')?.querySelectorAll('.corner > div, .edge') ?? [];
  return [...lines]
    .map((line) => line.getBoundingClientRect())
    .filter(({ width, height }) => width * height > 0)
    .map(({ x, y, width, height }) => ({
      left: (x - origin.x) * devicePixelRatio,
      top: (y - origin.y) * devicePixelRatio,
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    }));
}

/** Draws a layer whose labels keep off the viewport's own text and the `taken` boxes. Returns where each went. */
export function drawLabelled(
  canvas: HTMLCanvasElement,
  displayed: Displayed,
  shapes: readonly Shape[],
  taken: readonly Box[] = [],
): ReadonlyMap<Text, { box: Box }> {
  const context = canvas.getContext('2d')!;
  const over = shapes.some(({ kind }) => kind === 'text') ? textOver(canvas) : [];
  context.reset();
  return drawShapes(context, shapes, mappingOf(displayed), markupStyle(), [...over, ...taken]);
}
