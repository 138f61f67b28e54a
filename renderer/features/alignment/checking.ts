import { cross, scaled, unit, added, type Vector } from '#app/imaging/geometry';
import { defaultVoi } from '#app/imaging/pipeline';
import type { ImagePlane } from '#app/imaging/planes';
import { chained, inverted, rigidAbout, turnedBy } from '#app/imaging/rigid';
import { unturned } from '#app/imaging/turning';
import { matchByHand, withMatch } from '#app/view/matches';
import { cutAt, isAnatomy, isPet } from '#app/view/pet';
import { planeAt, spaceOf } from '#app/view/space';
import type { Point } from '#app/view/transform';
import { nearestWindow } from '#app/view/windowing';
import { fusionOf, type Fusion } from '#app/volume/fusion/fusion';
import { squared } from '#app/volume/planes';
import { baseOf, requireLayout, volumeNameOf } from '../../pixels/stacks';
import { onScreen, slotOf } from '../../viewer/displayed';
import { alignedTo } from '../../viewer/fusion-partner';
import { pointAtCentre } from '../../viewer/links';
import { align, tabState, updateTab } from '../../viewer/store';
import { changeViews, fusedPet, showAlong, shownIn, type Shown } from '../volume';
import type { Pair } from './pairs';

const blendsIn = (shown: Shown, { fixed, moving }: Pair): boolean =>
  spaceOf(shown) === fixed.space && !!shown.view.fusion?.aligned && fusedPet(shown) === moving.base;

export const isBlended = (pair: Pair): boolean =>
  shownIn(pair.fixed.tabId).some((one) => blendsIn(one, pair));

/** The PET that a blend took the place of, by viewport and series. */
const displaced = new Map<string, Fusion | undefined>();
const placeOf = (shown: Shown): string => `${slotOf(shown)} ${baseOf(shown.stack).id}`;

/** Anatomy is green, in the window that its own viewport has. */
function blendOf({ fixed, moving }: Pair): Fusion {
  requireLayout(moving.base);
  const { aligned } = alignedTo(tabState(fixed.tabId), fixed.base, moving.study, moving.base)!;
  const fusion = { ...fusionOf(volumeNameOf(moving.base)), aligned };
  const displayed = onScreen.get(slotOf(moving))?.displayed;
  if (isPet(moving.base)) return fusion;
  const voi = displayed && nearestWindow(displayed.options.voi ?? defaultVoi(displayed.frame));
  const window = voi && { min: voi.center - voi.width / 2, max: voi.center + voi.width / 2 };
  return { ...fusion, map: 'Green', window };
}

/** Lays the moving series over the fixed one wherever that is on show, or takes it off. */
export function toggleBlend(pair: Pair): void {
  const fusion = isBlended(pair) ? undefined : blendOf(pair);
  changeViews(pair.fixed.tabId, (shown) => {
    if (!fusion) return blendsIn(shown, pair) && { fusion: displaced.get(placeOf(shown)) };
    const isFixed =
      shown.cell === pair.fixed.cell || (spaceOf(shown) === pair.fixed.space && isAnatomy(shown.stack));
    if (!isFixed || !cutAt(shown)) return false;
    displaced.set(placeOf(shown), shown.view.fusion);
    return { fusion };
  });
}

/** The patient's directions towards the right and the bottom of the screen. */
function screenAxes({ view }: Shown, { across, down }: ImagePlane): [Vector, Vector] {
  const toPatient = ([x, y]: Point): Vector => added(scaled(unit(across), x), scaled(unit(down), y));
  return [toPatient(unturned([1, 0], view)), toPatient(unturned([0, 1], view))];
}

/** As seen in the fixed viewport: millimetres to the right, downwards and away, and degrees clockwise. */
export type Nudge = [right: number, down: number, away: number, clockwise: number];

export function nudge({ fixed, moving, route }: Pair, [x, y, z, degrees]: Nudge): void {
  const plane = planeAt(fixed)!;
  const [right, down] = screenAxes(fixed, plane);
  const away = cross(right, down);
  const by = added(added(scaled(right, x), scaled(down, y)), scaled(away, z));
  const step = rigidAbout(
    pointAtCentre(plane, fixed.view.camera),
    scaled(away, (degrees * Math.PI) / 180),
    by,
  );
  const { matches } = tabState(fixed.tabId);
  const match = matchByHand({ from: moving.space, to: fixed.space }, chained(route!.rigid, step), matches);
  updateTab(fixed.tabId, { matches: withMatch(matches, match) });
  align(fixed);
}

/** Reformats the moving series through the same anatomy as the fixed viewport's plane. */
export function cutAlike({ fixed, moving, route }: Pair): void {
  const [{ across, down }, back] = [planeAt(fixed)!, inverted(route!.rigid)];
  showAlong(moving, squared(turnedBy(back, unit(across)), turnedBy(back, unit(down))));
  align(fixed);
}
