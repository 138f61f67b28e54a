import { Trash2 } from 'lucide-react';
import { added, scaled, type Vector } from '#app/imaging/geometry';
import { heightOver, toPatient, toPlane } from '#app/imaging/planes';
import { isUpright, type Curved, type Sections } from '#app/volume/curved';
import { planeAt } from '#app/view/space';
import type { Point } from '#app/view/transform';
import type { MenuEntry } from '../../../ui/components/Menu';
import type { Displayed } from '../../../viewer/displayed';
import type { PointerAt, PointerTool } from '../../../viewer/extensions';
import { scrollTo, useViewer } from '../../../viewer/store';
import { ofKind, volumeCells, type VolumeCell } from '../cells';
import { addPoint, finishPath, PATH_TOOL, pathCells, reshape, useSketch } from './path';

/** In CSS pixels. */
const REACH = 7;

const isPlane = ({ stack }: Displayed): boolean => stack.derived?.recipe.kind === 'planes';

/** The curved view and sections of the volume that a viewport shows. */
export const pathOn = ({ stack }: Displayed, cells: VolumeCell[]): VolumeCell<Curved | Sections>[] =>
  pathCells(cells).filter(({ base }) => base === stack.derived?.base);

/** On a curved view, the sections of the same path and the ends of the line where the one on show cuts it. */
export function sectionOn(
  shown: Displayed,
  cells: VolumeCell[],
): { cell: VolumeCell<Sections>; ends: [Point, Point] } | undefined {
  const recipe = shown.stack.derived?.recipe;
  if (recipe?.kind !== 'curved') return undefined;
  const cell = ofKind(cells, 'sections').find((one) => one.recipe.path.join() === recipe.path.join());
  if (!cell) return undefined;
  const at = (cell.index * cell.recipe.spacing) / recipe.spacing + 0.5;
  const end = (across: number): Point =>
    shown.transform.toCanvas(isUpright(recipe) ? [across, at] : [at, across]);
  return { cell, ends: [end(0), end(recipe.width)] };
}

function isUnder(at: PointerAt, point: Vector): boolean {
  const [x, y] = at.transform.toCanvas(toPlane(planeAt(at)!, point));
  return Math.hypot(x - at.canvasPoint[0], y - at.canvasPoint[1]) <= REACH * devicePixelRatio;
}

function gripAt(at: PointerAt): { cells: VolumeCell<Curved | Sections>[]; point?: number } | undefined {
  if (!at.stack.derived || !useViewer.getState().referenceLines) return undefined;
  const [[x, y], reach, all] = [at.canvasPoint, REACH * devicePixelRatio, volumeCells(at.tabId)];
  const section = sectionOn(at, all);
  if (section && ['window', 'scroll', 'cursor'].includes(at.tool)) {
    const [[x1, y1], [x2, y2]] = section.ends;
    const off = Math.abs((x - x1) * (y2 - y1) - (y - y1) * (x2 - x1)) / Math.hypot(x2 - x1, y2 - y1);
    return off <= reach ? { cells: [section.cell] } : undefined;
  }
  const cells = isPlane(at) && at.tool === 'window' ? pathOn(at, all) : [];
  const point = cells[0]?.recipe.path.findIndex((one) => isUnder(at, one));
  return point !== undefined && point >= 0 ? { cells, point } : undefined;
}

let held: ReturnType<typeof gripAt>;

/** Draws a path, moves its points, and slides the cross-section along the curved view. */
export const pathTool: PointerTool = {
  press(at) {
    if (at.tool !== PATH_TOOL || !isPlane(at)) return (held = gripAt(at)) !== undefined;
    const plane = planeAt(at)!;
    addPoint(
      volumeCells(at.tabId).find(({ cell }) => cell === at.cell)!,
      plane.normal,
      toPatient(plane, at.point),
    );
    return true;
  },
  move(at, claimed) {
    if (!claimed || !held) return;
    const { cells, point } = held;
    const [{ recipe }] = cells as [(typeof cells)[number]];
    if (point === undefined) {
      const shown = at.stack.derived!.recipe as Curved;
      return scrollTo(
        cells[0]!,
        Math.round(((at.point[isUpright(shown) ? 1 : 0] - 0.5) * shown.spacing) / recipe.spacing),
      );
    }
    // A point keeps its depth, which another plane shows.
    const plane = planeAt(at)!;
    const to = added(
      toPatient(plane, at.point),
      scaled(plane.normal, heightOver(plane, recipe.path[point]!)),
    );
    for (const cell of cells) reshape(cell, recipe.path.with(point, to));
  },
  release: () => (held = undefined),
  cancel: () => (held = undefined),
  doubleClick(at) {
    const { sketch } = useSketch.getState();
    if (at.tool !== PATH_TOOL || !sketch) return false;
    // Each of its two presses added a point, and a hidden twin would stay behind when the end is dragged.
    const { points } = sketch;
    if (isPlane(at) && points.length > 1 && isUnder(at, points.at(-2)!))
      useSketch.setState({ sketch: { ...sketch, points: points.slice(0, -1) } });
    finishPath();
    return true;
  },
  cursor: (at) => (at.tool === PATH_TOOL && isPlane(at) ? 'crosshair' : (held ?? gripAt(at)) && 'move'),
};

export function pathMenu(at: PointerAt): MenuEntry[] {
  const { cells = [], point } = gripAt(at) ?? {};
  const path = cells[0]?.recipe.path;
  if (!path || point === undefined) return [];
  const run = (): void => cells.forEach((cell) => reshape(cell, path.toSpliced(point, 1)));
  return [{ label: 'Remove this point of the path', icon: Trash2, disabled: path.length <= 2, run }];
}
