import { columnDirection, nearestPlane, rowDirection, type Vector } from '#app/imaging/geometry';
import { toPatient } from '#app/imaging/planes';
import { planeAt, spaceOf } from '#app/view/space';
import type { StoredStack } from '#app/view/stack';
import { placeOf } from '#app/view/study';
import type { Point } from '#app/view/transform';
import { recipeOf, type ImageName } from '#app/volume/image-name';
import { centreOf } from '#app/volume/layout';
import { orientationAcross, planeNear, planesThrough, standardOrientations } from '#app/volume/planes';
import { baseOf, requireLayout, volumeNameOf } from '../../../pixels/stacks';
import { remembered, workIn } from '../../../viewer/arranging';
import { chosenPointOf } from '../../../viewer/positions';
import { activeId, placeAt, placeIn, tabState } from '../../../viewer/store';
import { AS_FILED, type View } from '../../../viewer/view';
import { ofKind, shownIn, viewOf, volumeCells, type Shown } from '../cells';
import { showRows, showViews } from '../layouts';
import { crosshairOf } from './planes';

/** What was last made of a stack, of one kind. */
export function builtFrom(tabId: string, base: StoredStack, work: ReturnType<typeof workIn>): View[] {
  const tab = tabState(tabId);
  return (remembered(tab).built[base.id] ?? []).filter(
    (view) => workIn(view) === work && placeIn(tab.studies, view),
  );
}

/** Whether the active viewport's series is on show in planes that cross. */
export function isInPlanes(tabId: string): boolean {
  const stack = placeAt(activeId(tabId))?.stack;
  const cells = volumeCells(tabId).filter(({ base }) => stack && base === baseOf(stack));
  const [first] = ofKind(cells, 'planes');
  return first !== undefined && crosshairOf(first, cells)!.crossing.length > 0;
}

/** The three planes of a stack, as they were last turned, through the point that `lead` is at and in its window. */
export function planesOf(lead: Shown, base: StoredStack, like: View): View[] {
  const [name, layout] = [volumeNameOf(base), requireLayout(base)];
  const chosen = chosenPointOf(lead);
  const point: Vector =
    chosen?.space === spaceOf({ stack: base, index: 0 }) ? chosen.point : centreOf(layout);
  const earlier = builtFrom(lead.tabId, base, 'planes').flatMap(({ image, camera }) => {
    const recipe = recipeOf(image);
    if (recipe?.kind !== 'planes') return [];
    const whole = planesThrough(name, layout, recipe.orientation, { through: point, slab: recipe.slab });
    const hasGrown = (['count', 'columns', 'rows'] as const).some((side) => whole[side] > recipe[side] + 1);
    return [hasGrown ? { recipe: whole, camera: AS_FILED.camera } : { recipe, camera }];
  });
  const straight = Object.values(standardOrientations).map((orientation) => ({
    recipe: planesThrough(name, layout, orientation),
    camera: AS_FILED.camera,
  }));
  const directions = new Set(earlier.map(({ recipe }) => recipe.orientation.join()));
  return (directions.size >= 3 ? earlier.slice(0, 3) : straight).map(({ recipe, camera }) => ({
    ...viewOf(like, recipe, planeNear(recipe, point)),
    camera,
  }));
}

/** A rendering's window is not one for slices. */
export const cutLike = ({ stack, view }: Shown): View =>
  stack.derived?.recipe.kind === 'rendering' ? { ...view, ...AS_FILED, overlays: view.overlays } : view;

const renderingsOnShow = (tabId: string, base: StoredStack): View[] =>
  ofKind(volumeCells(tabId), 'rendering').flatMap((one) => (one.base === base ? [one.view] : []));

export function planesRow(lead: Shown, isAlone: boolean): View[] {
  const base = baseOf(lead.stack);
  const planes = planesOf(lead, base, cutLike(lead));
  return isAlone
    ? [...planes, ...builtFrom(lead.tabId, base, 'path'), ...renderingsOnShow(lead.tabId, base)]
    : planes;
}

/** Opens the active viewport's series in three planes, over those of any other study on show. */
export const openPlanes = (tabId: string): void => showRows(tabId, [planesRow]);

/**
 * Shows a plane that was measured on, with two more at right angles through `point`. False if it is no plane, its
 * stack is on show, or that would take another study off the screen.
 */
export function showPlane(tabId: string, studyUid: string, image: ImageName, point: Point): boolean {
  const study = tabState(tabId).studies[studyUid];
  const place = study && placeOf(study, image);
  const { recipe, base } = place?.stack.derived ?? {};
  if (!place || !base || recipe?.kind !== 'planes') return false;
  const shown = shownIn(tabId);
  if (shown.some((one) => one.stack === place.stack || one.study !== study)) return false;
  const like = shown.find(({ stack }) => baseOf(stack) === base);
  const from = like ? cutLike(like) : { ...AS_FILED, studyUid, image };
  const through = toPatient(planeAt(place)!, point);
  const others = [rowDirection, columnDirection].map((axis) => {
    const orientation = orientationAcross(axis(recipe.orientation));
    const other = planesThrough(recipe.volume, requireLayout(base), orientation, {
      through,
      slab: recipe.slab,
    });
    return { orientation, view: viewOf(from, other, planeNear(other, through)) };
  });
  const own = { orientation: recipe.orientation, view: { ...viewOf(from, recipe), image } };
  const three = [own, ...others].sort((a, b) =>
    nearestPlane(a.orientation).localeCompare(nearestPlane(b.orientation)),
  );
  const rest = volumeCells(tabId).flatMap((one) => (one.recipe.kind === 'planes' ? [] : [one.view]));
  showViews(tabId, [...three.map(({ view }) => view), ...rest], three.indexOf(own));
  return true;
}
