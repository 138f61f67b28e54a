import { edgeLetters } from '../../imaging/orientation';
import type { FramePlacement } from '../../imaging/placement';
import type { Spatial } from '../../imaging/spatial';

const SPATIALS = ([0, 180, 90, 270] as const).flatMap((rotation) =>
  [false, true].map((flip): Spatial => ({ rotation, flip })),
);

/**
 * How a mammogram hangs: a right breast has its chest wall at the right and a left one at the left, with the
 * head or the outer side up. Undefined where the file does not say which edge is the chest wall.
 */
export function hangBreast({
  orientation,
  projection,
}: FramePlacement): (Spatial & { wall: 'left' | 'right' }) | undefined {
  const side = projection?.laterality;
  if (side !== 'R' && side !== 'L') return undefined;
  const wall = side === 'R' ? 'right' : 'left';
  const walled = SPATIALS.map((spatial) => ({
    spatial,
    letters: edgeLetters(
      { orientation, patientOrientation: projection?.patientOrientation },
      { rotation: spatial.rotation, flipHorizontal: spatial.flip },
    ),
  })).filter(({ letters }) => letters[wall].startsWith('P'));
  const upright =
    walled.find(({ letters }) => letters.top.includes('H')) ??
    walled.find(({ letters }) => letters.top.includes(side));
  const chosen = upright ?? walled[0];
  return chosen && { ...chosen.spatial, wall };
}
