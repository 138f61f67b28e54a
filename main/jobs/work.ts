import type { Job, JobLabels, JobProblem } from '#app/contract/jobs';

export type Outcome = 'pending' | 'done' | 'warned' | 'failed';
export type ItemState = Outcome | 'unanswered';

/** One part of a job, such as an object to send, whose fate is recorded by itself. */
export interface Item<Data = unknown> {
  position: number;
  key: string;
  label: string;
  state: ItemState;
  data: Data;
}

export interface NewItem<Data = unknown> {
  key: string;
  label: string;
  /** Left out for one that cannot even be tried, which then needs a `failure`. */
  data?: Data;
  failure?: string;
}

export interface NewJob<Plan = unknown, Data = unknown> extends Pick<
  Job,
  'kind' | 'title' | 'peer' | 'studyUids' | 'owed'
> {
  /** All that its runner needs, as JSON. */
  plan: Plan;
  items?: readonly NewItem<Data>[];
  /** While a job with this name has not ended, adding another with that name returns this one. */
  name?: string;
  /** A folder that holds the job's own files, and goes when they are no longer needed. */
  spool?: string;
  /**
   * It starts only when the earlier jobs of its `line` have ended, however often they are tried. It fails if an
   * earlier one with the same `subject` has, unless that is empty.
   */
  order?: { line: string; subject: string };
}

export type Progress = Partial<
  Pick<Job, 'total' | 'done' | 'failed' | 'warned' | 'title' | 'studyUids' | 'message' | 'underWay'>
> & {
  /** Holds until the next `message`. */
  awaiting?: 'disc' | undefined;
};

/** One attempt at a job. */
export interface Work<Plan = unknown, Data = unknown> {
  plan: Plan;
  /** Set off by cancelling, and when Viewbox stops. */
  signal: AbortSignal;
  /** Whether no attempt will follow by itself. */
  isLast: boolean;
  /** Those that can be tried, in whatever state. */
  items(): Item<Data>[];
  settle(item: Item<Data>, state: Outcome, message?: string, code?: JobProblem['code']): void;
  /** Keeps the changed `data` of these items for later attempts. */
  save(items: readonly Item<Data>[]): void;
  /** Comes before a request that must not be made twice. It resolves once the item is `unanswered` on the disk. */
  markUnanswered(item: Item<Data>): Promise<void>;
  /** A job with items has its counts kept for it. */
  report(progress: Progress): void;
  /** For a job without items: this attempt has achieved something that the next need not repeat. */
  advanced(): void;
}

export interface Terms {
  /** Jobs in one lane run in order, `width` at a time. */
  lane: string;
  width: number;
  attempts: number;
  retrySeconds: number;
}

export interface Subject {
  studyUid: string;
  patientId?: string;
}

/** Carries out the jobs of one kind. */
export interface Runner<Plan = unknown, Data = unknown> {
  labels: JobLabels;
  /** Keeps the job's `peer` out of the audit trail. */
  isPeerPrivate?: boolean;
  /** Asked at each attempt, so that a job follows the settings. Throwing fails the job. */
  terms(plan: Plan): Terms;
  /**
   * Resolves with what the finished job warns of, if anything; a job with a failed item fails all the same.
   * Throwing what `isTransient` knows earns another attempt.
   */
  run(work: Work<Plan, Data>): Promise<string>;
  /** Whom a job is about, for the audit trail, where its studies do not say. */
  subjects?(plan: Plan): Subject[];
  /** With this, a job fails if it has fewer items than its total, as after a salvage of the job list. It says why. */
  lostItems?(count: number): string;
  /** Removes what a crash left of a job that is now given up. */
  abandon?(plan: Plan): void;
}
