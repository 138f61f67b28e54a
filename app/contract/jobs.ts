import { z } from 'zod';
import { Key, SourceId } from '../imaging/references';
import type { CommitmentCounts } from '../view/study-row';
import { Reconciliation } from './importing';
import { AeTitle, textLine } from './names';

export const JobId = z.int().min(1);

/** The name under which a feature registers a runner, such as `send`. */
export type JobKind = string;

/** How the jobs of one kind are shown. Its runner declares this, and `jobs.kinds` brings it to every client. */
export interface JobLabels {
  /** What the job counts, in the singular. */
  unit: string;
  icon?: 'send' | 'download' | 'shield' | 'compare' | 'printer' | 'disc' | 'message';
  /** These three come before the peer's name: "Send to", "Sending to", "Sent to". */
  name: string;
  doing: string;
  done: string;
  /** This comes before a count on the command line: "Sent". */
  verb: string;
}

/** For a stored job whose feature is not in this program. */
export const UNKNOWN_KIND: JobLabels = {
  unit: 'item',
  name: 'Job for',
  doing: 'Working for',
  done: 'Finished for',
  verb: 'Finished',
};

/** `waiting` is between two attempts. The last three are ends, from which a job can be retried. */
export type JobState = 'queued' | 'running' | 'waiting' | 'done' | 'failed' | 'cancelled';

export const hasEnded = ({ state }: Pick<Job, 'state'>): boolean =>
  state === 'done' || state === 'failed' || state === 'cancelled';

export interface Job {
  id: number;
  kind: JobKind;
  state: JobState;
  /** What it is about, such as a patient and study. */
  title: string;
  /** Where it goes or comes from, as the user named it. */
  peer: string;
  studyUids: string[];
  /** Counts of objects or sheets. `total` is 0 while unknown, and `done` includes `warned`. */
  total: number;
  done: number;
  failed: number;
  warned: number;
  /** While it runs: the work that it has finished but cannot yet count as done, in objects. */
  underWay?: number;
  /** What it needs of the user: a disc in the drive while it runs, or once it has failed, whether a sheet printed. */
  awaiting?: 'disc' | 'answer';
  /** Set for an automatic job, which is tried again even after it has failed, until it is delivered or waived. */
  owed?: true;
  /** The attempts begun since it last made progress, and the number allowed. */
  attempt: number;
  attempts: number;
  /** Times are in milliseconds since 1970. This one is for a job that will be tried again by itself. */
  nextAt: number;
  createdAt: number;
  updatedAt: number;
  /** Why it failed or waits, or what a finished job warns of. Whole sentences, or empty. */
  message: string;
}

export const MAX_WAIVER_REASON = 256;
export const WaiverReason = textLine(MAX_WAIVER_REASON).default('');

/** One object of a job that failed or drew a warning. */
export interface JobProblem {
  /** Its instance UID. */
  key: string;
  /** Such as "Series 2, image 14", or a file's path. */
  label: string;
  state: 'failed' | 'warned';
  /** `unanswered`: it was asked for with no reply, so only the user can tell whether it was done. */
  code?: 'unanswered';
  message: string;
}

/** Objects to work on. */
export const Selection = z.union([
  /** Study, series and instance UIDs, in any mix. Only opened files can be reconciled. */
  z.object({
    source: SourceId,
    uids: z.array(Key).min(1).max(1_000_000),
    reconciliation: Reconciliation.optional(),
  }),
  /** Absolute paths of files and folders, and UIDs in the library. */
  z.object({
    paths: z.array(z.string().min(1).max(32_768)).max(1_000_000),
    uids: z.array(Key).max(1_000_000),
  }),
]);
export type Selection = z.infer<typeof Selection>;

/** The deepest UID that is given sets the level. With none, it is all of the patient's studies. */
export const RetrieveTarget = z
  .object({
    patientId: z.string().max(1024).optional(),
    studyUid: Key.optional(),
    seriesUid: Key.optional(),
    instanceUid: Key.optional(),
    /** As a query returned it. */
    retrieveAeTitle: z.string().max(256).optional(),
    /** How many objects the node says that it has. */
    expected: z.int().min(0).optional(),
    /** How many of the library's objects of the study the node lacks. They do not count towards `expected`. */
    foreign: z.int().min(0).optional(),
    title: z.string().max(1024).optional(),
  })
  .refine(
    ({ patientId, studyUid, seriesUid, instanceUid }) =>
      (studyUid ?? (!seriesUid && patientId)) && (!instanceUid || seriesUid),
    'Name a patient, or a study and each level down to the one wanted',
  );
export type RetrieveTarget = z.infer<typeof RetrieveTarget>;

export const RetrieveOptions = z.object({
  /** Defaults to the node's setting. */
  by: z.enum(['move', 'get']).optional(),
  /** Has the node C-MOVE to this title, and not to this station. */
  destination: AeTitle.optional(),
});

export interface Commitment {
  uid: string;
  /** Such as "Series 2, image 14". */
  label: string;
  /** The reference and the name of the node that the object was sent to. */
  node: string;
  peer: string;
  state: keyof CommitmentCounts;
  /** Why it failed, as a sentence. */
  reason: string;
}
