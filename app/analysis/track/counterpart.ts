import type { Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { meanOf } from '../../imaging/sections';
import { daysBetween, type Course } from './course';
import type { Finding } from './lesion';

/** Takes a point from one frame of reference to another, if the two are aligned. */
export type Carry = (point: Vector, from: string, to: string) => Vector | undefined;

export type Placed = Pick<Finding, 'size'> & { place: NonNullable<Finding['place']> };

export const centreOf = ({ place }: Placed): Vector => meanOf(place.lines[0]!);

/** Where a lesion was measured on other studies, the nearest in time first. */
export const placesElsewhere = (
  { points }: Course,
  lesionUid: string,
  study: { uid: string; date: string },
): Placed[] =>
  points
    .flatMap(({ visits }) => visits)
    .filter(({ studyUid }) => studyUid !== study.uid)
    .sort((a, b) => Math.abs(daysBetween(a.date, study.date)) - Math.abs(daysBetween(b.date, study.date)))
    .flatMap(({ findings }) =>
      findings.flatMap(({ lesion, place, size }) => (lesion === lesionUid && place ? { place, size } : [])),
    );

/** Where to look for it in a frame of reference. Undefined if none of its places is aligned with that. */
export const expectedIn = (places: readonly Placed[], space: string, carry: Carry): Vector | undefined =>
  places.map((one) => carry(centreOf(one), one.place.space, space)).find(Boolean);

/** Breathing moves an organ by about this many millimetres, which a rigid alignment does not follow. */
const REACH = 20;

export interface Proposal {
  lesion: string;
  measurement: string;
  /** From where the lesion is expected. */
  millimetres: number;
}

/** Pairs lesions with measurements, the nearest first and each once. */
export function proposals(
  lesions: ReadonlyMap<string, readonly Placed[]>,
  measurements: ReadonlyMap<string, Placed>,
  carry: Carry,
): Proposal[] {
  const near = [...lesions].flatMap(([lesion, places]) =>
    [...measurements].flatMap(([measurement, one]) => {
      const expected = expectedIn(places, one.place.space, carry);
      const millimetres = expected ? Math.hypot(...minus(centreOf(one), expected)) : Infinity;
      return millimetres <= Math.max(REACH, (places[0]?.size?.long ?? 0) / 2)
        ? { lesion, measurement, millimetres }
        : [];
    }),
  );
  const chosen: Proposal[] = [];
  for (const one of near.sort((a, b) => a.millimetres - b.millimetres))
    if (!chosen.some(({ lesion, measurement }) => lesion === one.lesion || measurement === one.measurement))
      chosen.push(one);
  return chosen;
}
