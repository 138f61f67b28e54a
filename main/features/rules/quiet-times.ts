import type { Unfinished } from './store';

/** How long each study has gone without a new object, whatever is done to the clock meanwhile. */
export class QuietTimes {
  private known = new Map<string, { arrivals: string; since: number }>();

  /** Forgets the studies that are not among these. */
  update(studies: readonly Unfinished[]): void {
    const now = performance.now();
    this.known = new Map(
      studies.map(({ studyUid, count, lastAt }) => {
        const [earlier, arrivals] = [this.known.get(studyUid), `${count} ${lastAt}`];
        if (earlier?.arrivals === arrivals) return [studyUid, earlier];
        // Only the records can tell how long a study was quiet before it was first seen.
        return [studyUid, { arrivals, since: earlier ? now : now - Math.max(0, Date.now() - lastAt) }];
      }),
    );
  }

  /** In milliseconds. */
  of(studyUid: string): number {
    return performance.now() - this.known.get(studyUid)!.since;
  }
}
