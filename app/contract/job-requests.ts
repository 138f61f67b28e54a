import { z } from 'zod';
import { Key } from '../imaging/references';
import { READER } from './access';
import { command, Nothing, query } from './declare';
import { JobId, WaiverReason, type Job, type JobKind, type JobLabels, type JobProblem } from './jobs';

const JobIds = z.object({ ids: z.array(JobId).min(1).max(100_000) });

export const jobRequests = {
  'jobs.kinds': query<Record<JobKind, JobLabels>>(READER)(Nothing),
  /** Newest first. */
  'jobs.list': query<Job[]>(READER)(Nothing),
  'jobs.problems': query<JobProblem[]>(READER)(z.object({ id: JobId })),
  /** Answers when the job has ended. A job runs while someone waits for it, or while the station listens. */
  'jobs.wait': query<Job>(READER)(z.object({ id: JobId })),
  /** This waives a job that is owed, as does removing it. */
  'jobs.cancel': query<void>(READER)(JobIds.extend({ reason: WaiverReason })),
  /** Takes up what is left of each job, at once. `done` has the keys of failed items that the user saw done. */
  'jobs.retry': command<void>(READER)(
    JobIds.extend({ once: z.boolean().default(false), done: z.array(Key).max(10_000).default([]) }),
  ),
  /** Forgets those of the jobs that have ended. */
  'jobs.remove': query<void>(READER)(JobIds.extend({ reason: WaiverReason })),
} as const;
