import type { EventMessage } from '#app/contract/events';
import type { StationStatus } from '#app/contract/station';
import { LIBRARY } from '#app/contract/studies';
import type { Session } from '../base/session';

const EVENT_INTERVAL_MS = 200;
const MAX_UIDS_PER_EVENT = 500;

/** Tells the attached sessions what has changed, a few times a second at most. */
export class Announcer {
  readonly sessions = new Set<Session>();
  private due = { studies: new Set<string | undefined>(), held: false, bin: false };
  private lastStatus = '';
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly status: () => StationStatus,
    private readonly stopping: AbortSignal,
  ) {
    stopping.addEventListener('abort', () => clearTimeout(this.timer));
  }

  /** This goes at once. */
  broadcast(event: EventMessage): void {
    for (const session of this.sessions) session.send(event);
  }

  studyChanged(uid: string | undefined): void {
    this.due.studies.add(uid);
    this.statusChanged();
  }

  changed(what: 'held' | 'bin'): void {
    this.due[what] = true;
    this.statusChanged();
  }

  statusChanged(): void {
    if (!this.stopping.aborted) this.timer ??= setTimeout(() => this.flush(), EVENT_INTERVAL_MS);
  }

  private flush(): void {
    this.timer = undefined;
    const { studies, held, bin } = this.due;
    this.due = { studies: new Set(), held: false, bin: false };
    const uids =
      studies.has(undefined) || studies.size > MAX_UIDS_PER_EVENT ? [] : ([...studies] as string[]);
    if (studies.size > 0) this.broadcast({ name: 'studies.changed', payload: { source: LIBRARY, uids } });
    if (held) this.broadcast({ name: 'held.changed', payload: {} });
    if (bin) this.broadcast({ name: 'bin.changed', payload: {} });
    try {
      const status = this.status();
      const summary = JSON.stringify({ ...status, freeBytes: Math.round(status.freeBytes / 2 ** 27) });
      if (summary !== this.lastStatus) this.broadcast({ name: 'station.changed', payload: status });
      this.lastStatus = summary;
    } catch {
      // A damaged index is reported by the requests that meet it.
    }
  }
}
