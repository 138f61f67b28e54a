export interface Spanned {
  studyUid: string;
  seriesUid: string;
}

/** What each object and series takes on a disc, and what a disc has room for. */
export interface Sizes<T> {
  object(object: T): number;
  series: number;
  room: number;
}

export function sizeOf<T extends Spanned>(objects: readonly T[], sizes: Omit<Sizes<T>, 'room'>): number {
  const series = new Set(objects.map(({ studyUid, seriesUid }) => `${studyUid} ${seriesUid}`));
  return objects.reduce((sum, object) => sum + sizes.object(object), series.size * sizes.series);
}

/**
 * Fills discs in order. A study that fits on one disc is never split, nor is a series that does. An object that
 * fits on none gets a disc of its own.
 */
export function span<T extends Spanned>(objects: readonly T[], sizes: Sizes<T>): T[][] {
  const discs: T[][] = [];
  let left = -1;
  const put = (group: readonly T[], size: number, onFreshDisc = size): void => {
    if (size > left) {
      discs.push([]);
      left = sizes.room - onFreshDisc;
    } else left -= size;
    for (const object of group) discs.at(-1)!.push(object);
  };
  const putWhole = (group: readonly T[]): boolean => {
    const size = sizeOf(group, sizes);
    if (size <= sizes.room) put(group, size);
    return size <= sizes.room;
  };
  for (const study of Map.groupBy(objects, ({ studyUid }) => studyUid).values()) {
    const series = [...Map.groupBy(study, ({ seriesUid }) => seriesUid).values()];
    if (putWhole(series.flat())) continue;
    for (const members of series) {
      if (putWhole(members)) continue;
      for (const [i, object] of members.entries()) {
        const size = sizes.object(object);
        put([object], i === 0 ? size + sizes.series : size, size + sizes.series);
      }
    }
  }
  return discs;
}
