import type { Point } from '../imaging/drawing';
import { added, scaled, type Vector } from '../imaging/geometry';
import type { FramePlacement } from '../imaging/placement';
import { minus, planeOf, type ImagePlane } from '../imaging/planes';
import { moved, movedPlane, turnedBy, type Rigid } from '../imaging/rigid';
import { curvedSheet } from './curved';
import type { Recipe } from './recipe';
import { flatSheet, type Sheet, type Slab } from './sheet';

/** Where an image's pixels lie in the patient, so that something else can be read at the same places. */
export interface Cut {
  sheet: Sheet;
  /** Unless it is curved. */
  plane?: ImagePlane | undefined;
  slab?: Slab | undefined;
  frameOfReference: string | undefined;
}

/** Of a stored image, or with its recipe and index of a derived one. A rendering or an unplaced image has none. */
export function cutOf(placement: FramePlacement, recipe?: Recipe, index = 0): Cut | undefined {
  if (recipe?.kind === 'rendering' || placement.localizer) return undefined;
  const common = { slab: recipe?.slab, frameOfReference: placement.frameOfReference };
  if (recipe?.kind === 'curved') return { ...common, sheet: curvedSheet(recipe, index) };
  const plane = planeOf(placement);
  return plane && { ...common, plane, sheet: flatSheet(plane) };
}

/** The same cut in the coordinates that `rigid` leads to. */
export function movedCut({ sheet, plane, slab }: Cut, rigid: Rigid): Cut {
  const lineAt: Sheet['lineAt'] = (index) => {
    const { start, step, normal } = sheet.lineAt(index);
    return { start: moved(rigid, start), step: turnedBy(rigid, step), normal: turnedBy(rigid, normal) };
  };
  return {
    sheet: { ...sheet, lineAt },
    plane: plane && movedPlane(rigid, plane),
    slab,
    frameOfReference: undefined,
  };
}

/** The point of the patient under a point of the image, in the middle of any slab. */
export function locate({ sheet }: Cut, [x, y]: Point): Vector {
  const [across, along, count] = sheet.byColumn ? [x, y, sheet.columns] : [y, x, sheet.rows];
  const on = (index: number): Vector => {
    const { start, step } = sheet.lineAt(Math.min(index, count - 1));
    return added(start, scaled(step, along - 0.5));
  };
  const first = Math.max(0, Math.min(count - 2, Math.floor(across - 0.5)));
  return added(on(first), scaled(minus(on(first + 1), on(first)), across - 0.5 - first));
}
