import { normalizeDate, normalizeTime } from '../../dicom/format';
import type { PresentationState, References } from './state';

function overlap(a: References, b: References): boolean {
  return [...a].some(([uid, frames]) => {
    const others = b.get(uid);
    return (
      others && (frames.size === 0 || others.size === 0 || [...frames].some((frame) => others.has(frame)))
    );
  });
}

const momentOf = ({ date, time }: PresentationState): string => normalizeDate(date) + normalizeTime(time);

/** States that were saved as one, for images that could not share a state, go together. The newest set comes first. */
export function groupStates<T extends { value: PresentationState }>(items: readonly T[]): T[][] {
  const alike = new Map<string, T[][]>();
  for (const item of [...items].sort((a, b) => a.value.uid.localeCompare(b.value.uid))) {
    const { seriesUid, label, description, creator, date, time, references } = item.value;
    const key = JSON.stringify([seriesUid, label, description, creator, date, time]);
    const sets = alike.get(key) ?? [];
    const home = sets.find((set) => !set.some(({ value }) => overlap(references, value.references)));
    if (home) home.push(item);
    else alike.set(key, [...sets, [item]]);
  }
  return [...alike.values()]
    .flat()
    .sort((a, b) => momentOf(b[0]!.value).localeCompare(momentOf(a[0]!.value)));
}
