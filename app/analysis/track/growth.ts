import { daysBetween, type Course } from './course';
import { diameterOf, isOfUptake, type Size } from './lesion';

export interface Doubling {
  /** Negative for a lesion that shrinks, and is then the time in which it halves. */
  days: number;
  /** From diameters, as if the lesion kept its shape, and not from two volumes. */
  estimated: boolean;
  /** The date that it is reckoned from. */
  since: string;
}

/** How many times the volume has grown. Only like is set against like. */
function ratioOf(then: Size, now: Size): number | undefined {
  if (then.millilitres && now.millilitres) return now.millilitres / then.millilitres;
  if (then.short && now.short) return (now.long / then.long) * (now.short / then.short) ** 2;
  return undefined;
}

/** Of exponential growth, since the lesion was last measured. Undefined if it has not changed. */
export function doublingOf(
  { lesions, points }: Course,
  lesionUid: string,
  index: number,
): Doubling | undefined {
  const measured = points.slice(0, index + 1).map(({ visits }) => {
    const visit = visits.find(({ findings }) => findings.some(({ lesion }) => lesion === lesionUid));
    const finding = visit?.findings.find(({ lesion }) => lesion === lesionUid);
    return finding && { ...finding, date: visit!.date };
  });
  const now = measured.pop();
  const then = measured.findLast((one) => one?.size ?? one?.state === 'absent');
  if (!now?.size || !then?.size || now.unusable || then.unusable) return undefined;
  if (now.modality !== then.modality && [now, then].some(isOfUptake)) return undefined;
  const estimated = !(now.size.millilitres && then.size.millilitres);
  if (estimated && now.plane !== then.plane) return undefined;
  const lesion = lesions.find(({ uid }) => uid === lesionUid)!;
  const ratio =
    ratioOf(then.size, now.size) ?? (diameterOf(lesion, now.size) / diameterOf(lesion, then.size)) ** 3;
  const days = daysBetween(then.date, now.date) / Math.log2(ratio);
  return Number.isFinite(days) && days !== 0 ? { days, estimated, since: then.date } : undefined;
}
