import type { Job, RetrieveTarget } from '#app/contract/jobs';
import type { Caller } from '#app/contract/users';
import type { Engine } from '../engine/engine';
import type { RetrievePlan } from '../jobs/retrieve';

/** What a retrieval is about. Its study may never reach the library, so the patient ID that was asked for is kept. */
export const subjectOf = ({
  studyUid = '',
  patientId = '',
}: RetrieveTarget): { studyUid: string; patientId: string } => ({
  studyUid,
  patientId,
});

/** Does something to jobs, and records it for each job that `applies` to as it was before. */
export async function changeJobs(
  { pacs: { jobs }, audit }: Engine,
  caller: Caller,
  { ids, verb, applies }: { ids: readonly number[]; verb: string; applies(job: Job): boolean },
  change: () => unknown,
): Promise<void> {
  const concerned = [...new Set(ids)]
    .map((id) => jobs.get(id))
    .filter(applies)
    .map((job) => ({
      job,
      subjects:
        job.kind === 'retrieve'
          ? [subjectOf((jobs.planOf(job.id) as RetrievePlan).target)]
          : job.studyUids.map((studyUid) => ({ studyUid })),
    }));
  await change();
  for (const { job, subjects } of concerned) {
    // An export's file may be named after its patient.
    const peer = job.kind === 'export' ? '' : `, ${job.peer}`;
    audit.recordFor(caller, 'changed', `${verb} job ${job.id} (${job.kind}${peer})`, subjects);
  }
}
