/** A study that stays on screen is recorded again after this long. */
const AGAIN_MS = 30 * 60_000;
const MAX_REMEMBERED = 10_000;

/** Turns the many requests for a study's images into one entry of the audit trail. */
export class Viewings {
  private readonly recorded = new Map<string, number>();

  isNew(user: string, studyUid: string, now = Date.now()): boolean {
    const key = `${user}\n${studyUid}`;
    if (now - (this.recorded.get(key) ?? -Infinity) < AGAIN_MS) return false;
    if (this.recorded.size >= MAX_REMEMBERED) this.recorded.clear();
    this.recorded.set(key, now);
    return true;
  }
}
