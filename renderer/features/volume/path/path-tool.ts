import { Plus, Trash2 } from 'lucide-react';
import { added, scaled, type Vector } from '#app/imaging/geometry';
import { heightOver, toPatient, toPlane } from '#app/imaging/planes';
import { isUpright, MAX_PATH_POINTS, type Curved, type Sections } from '#app/volume/curved';
import { locate } from '#app/volume/cut';
import { withPoint } from '#app/volume/path';
import { baseOf } from '#app/view/derived-stacks';
import { cutAt } from '#app/view/pet';
import { planeAt } from '#app/view/space';
import type { Point } from '#app/view/transform';
import type { MenuEntry } from '../../../ui/components/Menu';
import type { Displayed } from '../../../viewer/displayed';
import type { PointerAt, PointerTool } from '../../../viewer/extensions';
import { scrollTo, useViewer } from '../../../viewer/store';
import { ofKind, volumeCells, type VolumeCell } from '../cells';
import { pointSeen } from '../depth-tool';
import { editPath, pathCells, reshape, type PathCell } from './kept';
import { addPoint, finishPath, PATH_TOOL, useSketch } from './path';

/** In CSS pixels. */
const REACH = 7;
/** In millimetres. A point that lies further from an image is not drawn on it, since it would hide what is there. */
const NEAR = 10;

const isPlane = ({ stack }: Displayed): boolean => stack.derived?.recipe.kind === 'planes';

/** A slice or a plane, on which a path's points are shown and moved. */
export const isFlat = (shown: Displayed): boolean =>
  isPlane(shown) || (!shown.stack.derived && !!planeAt(shown));

export const isNear = (shown: Displayed, point: Vector): boolean =>
  Math.abs(heightOver(planeAt(shown)!, point)) <= NEAR + planeAt(shown)!.thickness / 2;

/** The curved view and sections of the volume that a viewport shows. */
export const pathOn = ({ stack }: Displayed, cells: VolumeCell[]): PathCell[] =>
  pathCells(cells).filter(({ base }) => base === baseOf(stack));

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

function gripAt(at: PointerAt): { cells: PathCell[]; point?: number; to?: Vector } | undefined {
  if (!useViewer.getState().referenceLines) return undefined;
  const [[x, y], reach, all] = [at.canvasPoint, REACH * devicePixelRatio, volumeCells(at.tabId)];
  const section = sectionOn(at, all);
  if (section && ['window', 'scroll', 'cursor'].includes(at.tool)) {
    const [[x1, y1], [x2, y2]] = section.ends;
    const off = Math.abs((x - x1) * (y2 - y1) - (y - y1) * (x2 - x1)) / Math.hypot(x2 - x1, y2 - y1);
    return off <= reach ? { cells: [section.cell] } : undefined;
  }
  const cells = isFlat(at) && at.tool === 'window' ? pathOn(at, all) : [];
  const path = cells[0]?.recipe.path ?? [];
  const depthOf = (i: number): number => Math.abs(heightOver(planeAt(at)!, path[i]!));
  const [point] = [...path.keys()]
    .filter((i) => isNear(at, path[i]!) && isUnder(at, path[i]!))
    .sort((a, b) => depthOf(a) - depthOf(b));
  return point === undefined ? undefined : { cells, point };
}

let held: ReturnType<typeof gripAt>;

function letGo(): void {
  const { cells, point, to } = held ?? {};
  held = undefined;
  if (cells && to) editPath(cells, cells[0]!.recipe.path.with(point!, to));
}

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
    held.to = to;
    for (const cell of cells) reshape(cell, recipe.path.with(point, to));
  },
  release: letGo,
  cancel: letGo,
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
  const cells = pathOn(at, volumeCells(at.tabId));
  const [path, point, cut] = [cells[0]?.recipe.path, gripAt(at)?.point, cutAt(at)];
  if (!path || !cut) return [];
  if (point !== undefined) {
    const run = (): void => editPath(cells, path.toSpliced(point, 1));
    return [{ label: 'Remove this point of the path', icon: Trash2, disabled: path.length <= 2, run }];
  }
  const run = (): void => editPath(cells, withPoint(path, pointSeen(at) ?? locate(cut, at.point)));
  return [{ label: 'Take the path through here', icon: Plus, disabled: path.length >= MAX_PATH_POINTS, run }];
}
