import type { Vector } from '#app/imaging/geometry';
import { nearestSlice } from '#app/imaging/planes';
import { needsVolume, type Look } from '#app/view/look';
import { isAnatomy } from '#app/view/pet';
import { planesOf } from '#app/view/space';
import type { StoredStack, ViewerStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { FITTED } from '#app/view/transform';
import { centreOf, extentAlong } from '#app/volume/layout';
import { planeNear, planesThrough } from '#app/volume/planes';
import { Recipe } from '#app/volume/recipe';
import { orientationAt, renderingOf } from '#app/volume/rendering/rendering';
import { requireLayout, volumeNameOf } from '../pixels/stacks';
import { partnerOf } from './fusion-partner';
import type { Showing } from './links';
import { openingView, type View } from './view';

/** `index` counts from 0. */
export const imageOf = (recipe: Recipe, index: number): View['image'] => ({
  recipe: Recipe.parse(recipe),
  frame: index + 1,
});

/** A rendering's square holds the volume from every side, which is far more than the front needs. */
export function renderingCamera(stack: ViewerStack): View['camera'] {
  const layout = requireLayout(stack);
  const [[left, right], [feet, head]] = [extentAlong(layout, [1, 0, 0]), extentAlong(layout, [0, 0, 1])];
  return { ...FITTED, basis: { kind: 'field', size: [1.1 * (right - left) || 1, 1.1 * (head - feet) || 1] } };
}

/** What of a view can be given to another series. A path or an edit cannot, and is left out. */
export function lookOf({ view, place: { stack, index } }: Showing): Look {
  const { voi, fusion, invert, rotation, flip, camera, sharpen, colourMap } = view;
  const recipe = stack.derived?.recipe;
  const look: Look = {};
  if (recipe?.kind === 'planes') {
    const { orientation, slab } = recipe;
    look.reformat = { orientation, slab: slab && { mode: slab.mode, thickness: slab.thickness } };
  }
  if (recipe?.kind === 'rendering')
    look.rendering = { orientation: orientationAt(recipe, index), transfer: recipe.transfer };
  if (fusion && !fusion.aligned)
    look.fusion = { map: fusion.map, opacity: fusion.opacity, window: fusion.window };
  if (voi.kind === 'window' && voi.suvFactor)
    look.suvWindow = { center: voi.center * voi.suvFactor, width: voi.width * voi.suvFactor };
  else if (voi.kind === 'window' && !voi.colour && stack.series.modality === 'CT')
    look.window = { center: voi.center, width: voi.width };
  if (invert) look.invert = true;
  if (sharpen) look.sharpen = sharpen;
  if (colourMap) look.colourMap = colourMap;
  // A mammogram is turned by its own side and orientation.
  if (!camera.edge && (rotation !== 0 || flip)) Object.assign(look, { rotation, flip });
  return look;
}

function imageIn(
  stack: StoredStack,
  { reformat, rendering }: Look,
  point: Vector | undefined,
): Partial<View> {
  const [name, layout] = [volumeNameOf(stack), requireLayout(stack)];
  if (rendering) {
    const recipe = { ...renderingOf(name, layout, rendering.transfer), orientation: rendering.orientation };
    return { image: imageOf(recipe, 0), camera: renderingCamera(stack) };
  }
  const recipe = planesThrough(name, layout, reformat!.orientation, { slab: reformat!.slab });
  return { image: imageOf(recipe, planeNear(recipe, point ?? centreOf(layout))) };
}

/** A stack as a look shows it, at a point of the patient or else at `index`. Throws the reason if it cannot be. */
export function viewWith(
  study: ViewerStudy,
  stack: StoredStack,
  look: Look,
  point?: Vector,
  index = 0,
): View {
  const { fusion, window, suvWindow, sharpen, colourMap, invert = false, rotation = 0, flip = false } = look;
  const nearest = point && !needsVolume(look) ? nearestSlice(planesOf(stack), point, index) : undefined;
  const view = {
    ...openingView(study.row.uid, stack, nearest ?? index),
    invert,
    rotation,
    flip,
    sharpen,
    colourMap,
  };
  if (needsVolume(look)) Object.assign(view, imageIn(stack, look, point));
  if (fusion && !isAnatomy(stack)) throw new Error('A PET or SPECT is laid over CT or MR only.');
  if (fusion) view.fusion = { ...fusion, volume: volumeNameOf(partnerOf(study, stack, false)) };
  const linear = { kind: 'window', function: 'LINEAR', colour: false } as const;
  if (window) view.voi = { ...linear, ...window };
  // These values are SUVs themselves, for which the linear function's half step would be a large one.
  if (suvWindow) view.voi = { ...linear, ...suvWindow, function: 'LINEAR_EXACT', suvFactor: 1 };
  return view;
}

/** As `viewWith`, but undefined where the stack cannot be shown so. */
export function possibleView(...given: Parameters<typeof viewWith>): View | undefined {
  try {
    return viewWith(...given);
  } catch {
    return undefined;
  }
}
