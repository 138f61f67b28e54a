import type { ReactElement } from 'react';
import { create } from 'zustand';
import { simplified } from '#app/analysis/segment/cut-away';
import { columnDirection, dot, rowDirection } from '#app/imaging/geometry';
import type { Point } from '#app/view/transform';
import { orientationAt, type Rendering } from '#app/volume/rendering/rendering';
import { toast } from '../../../ui/components/toast';
import { slotOf, type Displayed } from '../../../viewer/displayed';
import type { PointerTool } from '../../../viewer/extensions';
import { setTool } from '../../../viewer/store';
import { volumeCells } from '../cells';
import { changeRemovals } from './edits';

export const [CUT_INSIDE, KEEP_INSIDE] = ['cutInside', 'keepInside'];
export const isScalpel = (tool: string): boolean => tool === CUT_INSIDE || tool === KEEP_INSIDE;

/** In pixels of the screen: between the points of an outline, and the least that it must be wide. */
const [LEAST_STEP, LEAST_WIDTH] = [2, 3];

interface Stroke {
  slot: string;
  /** Of the image that it began on, in whose pixels `points` are. */
  viewpoint: string;
  recipe: Rendering;
  index: number;
  keep: boolean;
  points: Point[];
}

const useStroke = create<{ stroke?: Stroke | undefined }>(() => ({}));
const clear = (): void => useStroke.setState({ stroke: undefined });

function viewpointOf({ stack, index }: Displayed): string {
  const recipe = stack.derived?.recipe;
  return recipe?.kind === 'rendering'
    ? [orientationAt(recipe, index), recipe.centre, recipe.size, recipe.spacing].join()
    : '';
}

/** Twice the area over the length, which tells an outline from a click or a line. */
function widthOf(points: Point[]): number {
  const [x0, y0] = points[0]!;
  let [area, length] = [0, 1];
  for (const [i, [x, y]] of points.entries()) {
    const [px, py] = points.at(i - 1)!;
    area += Math.abs((px - x0) * (y - y0) - (py - y0) * (x - x0));
    length += Math.hypot(x - px, y - py);
  }
  return area / length;
}

/** Draw around something in a rendering. The tool is put down after each cut, so that the next drag turns it. */
export const scalpelTool: PointerTool = {
  press(at) {
    if (!isScalpel(at.tool)) return false;
    const { stack, index, point, tool } = at;
    const recipe = stack.derived?.recipe;
    if (recipe?.kind !== 'rendering') toast('The scalpel cuts only in a rendering.', { tone: 'warning' });
    else
      useStroke.setState({
        stroke: {
          slot: slotOf(at),
          viewpoint: viewpointOf(at),
          recipe,
          index,
          keep: tool === KEEP_INSIDE,
          points: [point],
        },
      });
    return true;
  },
  move(at, claimed) {
    const { point, canvasPoint, transform } = at;
    const { stroke } = useStroke.getState();
    if (!claimed || !stroke) return;
    // An outline means nothing once the volume has turned under it.
    if (stroke.viewpoint !== viewpointOf(at)) return clear();
    const [x, y] = transform.toCanvas(stroke.points.at(-1)!);
    if (Math.hypot(canvasPoint[0] - x, canvasPoint[1] - y) >= LEAST_STEP)
      useStroke.setState({ stroke: { ...stroke, points: [...stroke.points, point] } });
  },
  release(at) {
    const { stroke } = useStroke.getState();
    clear();
    const cell = volumeCells(at.tabId).find((one) => one.cell === at.cell);
    if (!stroke || stroke.viewpoint !== viewpointOf(at) || cell?.recipe.kind !== 'rendering') return;
    const { recipe, index, keep, points } = stroke;
    if (widthOf(points.map(at.transform.toCanvas)) < LEAST_WIDTH)
      return void toast('Hold the button down, and draw around it.');
    const { centre, size, spacing } = recipe;
    const orientation = orientationAt(recipe, index);
    const middle = [rowDirection, columnDirection].map((axis) => dot(centre, axis(orientation)));
    const outline = simplified(points).map(
      (point) =>
        point.map((along, i) => Number((middle[i]! + (along - size / 2) * spacing).toFixed(1))) as Point,
    );
    setTool('window');
    void changeRemovals(cell, 'Cutting', [
      ...(cell.recipe.removed ?? []),
      { kind: 'scalpel', orientation, outline, keep },
    ]);
  },
  cancel: clear,
  doubleClick: ({ tool }) => isScalpel(tool),
  cursor: ({ tool }) => (isScalpel(tool) ? 'crosshair' : undefined),
};

/** The outline, with a red wash over what will go. */
export function ScalpelLayer(shown: Displayed): ReactElement | undefined {
  const stroke = useStroke((state) => (state.stroke?.slot === slotOf(shown) ? state.stroke : undefined));
  if (!stroke) return undefined;
  const { width, height } = shown.size;
  const outline = `M${stroke.points.map(shown.transform.toCanvas).join(' ')}Z`;
  return (
    <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden>
      <path
        d={stroke.keep ? `M0 0H${width}V${height}H0Z${outline}` : outline}
        fill="#e5484d"
        fillOpacity={0.3}
        fillRule="evenodd"
      />
      <path d={outline} fill="none" stroke="#fff" strokeWidth={1.5 * devicePixelRatio} />
    </svg>
  );
}
