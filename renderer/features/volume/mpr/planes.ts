import { added, nearestPlane, scaled, type Orientation, type Vector } from '#app/imaging/geometry';
import { heightOver, planeOf, toPlane, type ImagePlane } from '#app/imaging/planes';
import { isSideways } from '#app/imaging/turning';
import { areParallel, meetingPoint } from '#app/volume/crosshair';
import {
  placementAt,
  planeNear,
  planesThrough,
  rotatedOrientation,
  standardOrientations,
  type Planes,
} from '#app/volume/planes';
import { planeAt, spaceOf } from '#app/view/space';
import { FITTED, type Camera } from '#app/view/transform';
import { requireLayout } from '../../../pixels/stacks';
import type { Displayed } from '../../../viewer/displayed';
import { pointAtCentre } from '../../../viewer/links';
import { rearrange } from '../../../viewer/arranging';
import { activeId, changeView, scrollTo, type ViewportId } from '../../../viewer/store';
import { imageOf, ofKind, volumeCells, type VolumeCell } from '../cells';

export interface PlaneCell extends VolumeCell<Planes> {
  plane: ImagePlane;
}

/** A viewport's plane among the others of its patient space. There is no other state: the crosshair is where they meet. */
export interface Crosshair {
  own: PlaneCell;
  /** Every plane that is not parallel to its own. */
  crossing: PlaneCell[];
  /** The first plane of each direction, its own included. */
  directions: PlaneCell[];
  point: Vector;
}

export function crosshairOf({ tabId, cell }: ViewportId, cells = volumeCells(tabId)): Crosshair | undefined {
  const all = ofKind(cells, 'planes').map((one) => ({ ...one, plane: planeAt(one)! }));
  const own = all.find((one) => one.cell === cell);
  if (!own) return undefined;
  const group = all.filter((one) => spaceOf(one) === spaceOf(own));
  const directions = group.filter((one) => group.find(({ plane }) => areParallel(plane, one.plane)) === one);
  const crosses = ({ plane }: PlaneCell): boolean => !areParallel(plane, own.plane);
  const others = directions.filter(crosses).map(({ plane }) => plane);
  const point = meetingPoint(own.plane, others, pointAtCentre(own.plane, own.view.camera));
  return { own, crossing: group.filter(crosses), directions, point };
}

/** For the plane on the screen, which is behind the one asked for until that is drawn. */
export function crosshairOn(shown: Displayed, cells = volumeCells(shown.tabId)): Crosshair | undefined {
  const { cell, stack, index, view } = shown;
  const onScreen = { stack, index, view, ...stack.derived };
  return crosshairOf(
    shown,
    cells.map((one) => (one.cell === cell ? { ...one, ...onScreen } : one)),
  );
}

/** Of the active viewport, or else of the first plane. */
export const leadingCrosshair = (tabId: string): Crosshair | undefined =>
  crosshairOf(activeId(tabId)) ?? crosshairOf(ofKind(volumeCells(tabId), 'planes')[0] ?? activeId(tabId));

/** Takes planes to a point. Each stops at its nearest step. */
export function movePlanes(cells: readonly PlaneCell[], point: Vector): void {
  for (const cell of cells) scrollTo(cell, planeNear(cell.recipe, point));
}

/** The same scale on a plane of another size, with `point` at the same place on the screen. */
export function carriedCamera(
  { view, plane, recipe }: PlaneCell,
  to: ImagePlane,
  next: Planes,
  point: Vector,
): Camera {
  const { camera } = view;
  const [[x, y], [toX, toY]] = [toPlane(plane, point), toPlane(to, point)];
  const ratio = recipe.spacing / next.spacing;
  const [u, v] = camera.basis?.kind === 'area' ? camera.basis.size : [1, 1];
  const [width, height] = [u * plane.columns * recipe.spacing, v * plane.rows * recipe.spacing];
  const fitted = !camera.basis || camera.basis.kind === 'area';
  return {
    zoom: camera.zoom,
    basis: fitted
      ? { kind: 'field', size: isSideways(view) ? [height, width] : [width, height] }
      : camera.basis,
    centre: [
      (toX + (camera.centre[0] * plane.columns - x) * ratio) / to.columns,
      (toY + (camera.centre[1] * plane.rows - y) * ratio) / to.rows,
    ],
  };
}

/** Turns the crossing planes, from where `crosshair` has them, about its point and its own plane's normal. */
export function turnPlanes({ own, crossing, point }: Crosshair, radians: number): void {
  for (const cell of crossing) {
    const { volume, orientation, slab } = cell.recipe;
    const turned = rotatedOrientation(orientation, own.plane.normal, radians);
    const recipe = planesThrough(volume, requireLayout(cell.base), turned, { through: point, slab });
    const index = planeNear(recipe, point);
    const onOwn = added(point, scaled(cell.plane.normal, -heightOver(cell.plane, point)));
    const camera = carriedCamera(cell, planeOf(placementAt(recipe, index))!, recipe, onOwn);
    changeView(cell, { image: imageOf(recipe, index), camera });
  }
}

/** Makes the planes axial, coronal and sagittal again, through the same point. */
export function straightenPlanes(tabId: string): void {
  const { directions, point, own } = leadingCrosshair(tabId)!;
  rearrange(tabId);
  const standard: Orientation[] = Object.values(standardOrientations);
  for (const cell of ofKind(volumeCells(tabId), 'planes')) {
    if (spaceOf(cell) !== spaceOf(own)) continue;
    const rank = directions.findIndex(({ plane }) => areParallel(plane, planeAt(cell)!));
    const orientation =
      directions.length === 3 ? standard[rank]! : standardOrientations[nearestPlane(cell.recipe.orientation)];
    const recipe = planesThrough(cell.recipe.volume, requireLayout(cell.base), orientation, {
      slab: cell.recipe.slab,
    });
    changeView(cell, { image: imageOf(recipe, planeNear(recipe, point)), camera: FITTED });
  }
}
