import { LIBRARY } from '#app/contract/studies';
import type { AuditAction, Caller } from '#app/contract/users';
import { HELD, type Sources } from '../../library/sources';
import type { AuditTrail } from './audit-trail';

/** A study that stays on screen is recorded again after this long. */
const AGAIN_MS = 30 * 60_000;
const MAX_REMEMBERED = 10_000;

const keyOf = (...parts: string[]): string => parts.join('\n');

/** What has been recorded lately. */
export class Recent {
  private readonly recorded = new Map<string, number>();

  has(key: string): boolean {
    return Date.now() - (this.recorded.get(key) ?? -Infinity) < AGAIN_MS;
  }

  /** False if it is there already. */
  add(key: string): boolean {
    if (this.has(key)) return false;
    if (this.recorded.size >= MAX_REMEMBERED) this.recorded.clear();
    this.recorded.set(key, Date.now());
    return true;
  }
}

/** Turns the many requests for a study's pixels into one entry of the audit trail. */
export class Viewings {
  private readonly recent = new Recent();
  /** The studies that a user's windows are loading, but have not shown. */
  private readonly ahead = new Set<string>();

  constructor(
    private readonly audit: AuditTrail,
    private readonly sources: Pick<Sources, 'studyUidOf'>,
  ) {}

  private record(caller: Caller, action: AuditAction, detail: string, studyUid: string): void {
    if (this.recent.add(keyOf(caller.user, studyUid, detail)))
      this.audit.record(caller, action, detail, [studyUid]);
  }

  setAhead(user: string, studyUid: string, on: boolean): void {
    if (this.ahead.size >= MAX_REMEMBERED) this.ahead.clear();
    if (on) this.ahead.add(keyOf(user, studyUid));
    else this.ahead.delete(keyOf(user, studyUid));
  }

  private isAhead({ user, via }: Caller, source: string, studyUid: string): boolean {
    return source === LIBRARY && via !== 'command-line' && this.ahead.has(keyOf(user, studyUid));
  }

  viewedStudy(caller: Caller, source: string, studyUid: string): void {
    if (this.isAhead(caller, source, studyUid))
      this.record(caller, 'preloaded', 'For the next reading, and not shown', studyUid);
    else this.record(caller, 'viewed', openedFrom(source), studyUid);
  }

  /** The caller is given an object, or a large picture of it. */
  viewed(caller: Caller, source: string, uid: string): void {
    const studyUid = this.sources.studyUidOf(source, uid);
    if (studyUid) this.viewedStudy(caller, source, studyUid);
  }

  /** One that belongs to a viewing adds nothing to the trail. */
  thumbnail(caller: Caller, source: string, uid: string): void {
    const studyUid = this.sources.studyUidOf(source, uid);
    if (!studyUid || this.recent.has(keyOf(caller.user, studyUid, openedFrom(source)))) return;
    if (this.isAhead(caller, source, studyUid)) this.viewedStudy(caller, source, studyUid);
    else this.previewed(caller, source === HELD ? 'Thumbnails of held objects' : 'Thumbnails', studyUid);
  }

  /** For what shows a study outside the viewer. */
  previewed(caller: Caller, detail: string, studyUid: string): void {
    this.record(caller, 'previewed', detail, studyUid);
  }
}

function openedFrom(source: string): string {
  if (source === HELD) return 'Opened held objects';
  return source === LIBRARY ? 'Opened' : 'Opened from files';
}
