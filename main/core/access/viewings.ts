/** A study that stays on screen is recorded again after this long. */
const AGAIN_MS = 30 * 60_000;
const MAX_REMEMBERED = 10_000;

const keyOf = (user: string, studyUid: string): string => `${user}\n${studyUid}`;

/** The studies that a user's windows are loading, but have not shown. */
export class LoadedAhead {
  private readonly keys = new Set<string>();

  set(user: string, studyUid: string, on: boolean): void {
    if (this.keys.size >= MAX_REMEMBERED) this.keys.clear();
    if (on) this.keys.add(keyOf(user, studyUid));
    else this.keys.delete(keyOf(user, studyUid));
  }

  has(user: string, studyUid: string): boolean {
    return this.keys.has(keyOf(user, studyUid));
  }
}

/** Turns the many requests for a study's images into one entry of the audit trail. */
export class Viewings {
  private readonly recorded = new Map<string, number>();

  isNew(user: string, studyUid: string, now = Date.now()): boolean {
    const key = keyOf(user, studyUid);
    if (now - (this.recorded.get(key) ?? -Infinity) < AGAIN_MS) return false;
    if (this.recorded.size >= MAX_REMEMBERED) this.recorded.clear();
    this.recorded.set(key, now);
    return true;
  }
}
