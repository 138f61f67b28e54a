import type { Job } from './jobs';
import type { Settings } from './settings';
import type { Notice, StationStatus } from './station';

export interface Progress {
  id: string;
  label: string;
  done: number;
  /** 0 while unknown. */
  total: number;
  finished: boolean;
}

export interface Events {
  /** Sent a few times a second at most. No UIDs means that anything may have changed. */
  'studies.changed': { source: string; uids: string[] };
  /** Only those who see the drafts hear of them. Null stands for a draft that was removed. `isReplaced` is set when the key has gone to another patient's study. */
  'drafts.changed': { draftKey: string; values: Record<string, unknown>; isReplaced?: boolean };
  /** Sent a few times a second at most. */
  'jobs.changed': { jobs: Job[]; removed: number[] };
  /** Objects of the library have gone to another study. */
  'objects.moved': { to: string; uids: string[] };
  'exams.changed': Record<string, never>;
  /** An order, a performed step or the HL7 log has changed. */
  'orders.changed': Record<string, never>;
  'held.changed': Record<string, never>;
  'bin.changed': Record<string, never>;
  'sources.changed': Record<string, never>;
  'station.changed': StationStatus;
  /** As the one who hears it has them. */
  'settings.changed': Settings;
  /** Who has a study open, or a draft of its report, has changed. */
  'readers.changed': Record<string, never>;
  /** The user's film was changed in another window or browser. */
  'film.changed': Record<string, never>;
  /** An account or a sign-in has changed. */
  'users.changed': Record<string, never>;
  /** One that is about the library as a whole concerns every command that uses it. */
  'notice.added': Notice & { isOfLibrary?: true };
  progress: Progress;
  /** The engine was restarted or changed hands: ask again for everything, listeners included. */
  reconnected: Record<string, never>;
}

export type EventName = keyof Events;
export type EventMessage = { [N in EventName]: { name: N; payload: Events[N] } }[EventName];
