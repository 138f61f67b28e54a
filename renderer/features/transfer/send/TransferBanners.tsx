import { Reply } from 'lucide-react';
import type { ReactElement } from 'react';
import { hasEnded, type Job, type JobKind } from '#app/contract/jobs';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../../platform/count';
import { Banner } from '../../../ui/components/Banner';
import { Button } from '../../../ui/components/Button';
import { useJobs } from '../../../ui/jobs/store';
import { showScreen } from '../../../ui/navigation';
import { nodeName } from '../../../ui/nodes';
import { canSendBack } from '../../../worklist/differences';
import { sendBack } from './send-back';

const underWay = (jobs: Job[], kind: JobKind, { uid }: StudyRow): Job | undefined =>
  jobs.find((job) => job.kind === kind && !hasEnded(job) && job.studyUids.includes(uid));

/** What a study in the viewer still awaits from a node, and what was made here and is not yet sent back. */
export function TransferBanners({ row }: { row: StudyRow }): ReactElement {
  const awaitedFrom = useJobs((jobs) => underWay(jobs, 'retrieve', row)?.peer);
  const sending = useJobs((jobs) => underWay(jobs, 'send', row)?.peer === nodeName(row.origin));
  const back = (
    <Button icon={Reply} disabled={sending} onClick={() => void sendBack(row)}>
      {sending ? 'Sending…' : 'Send back'}
    </Button>
  );
  return (
    <>
      {awaitedFrom && !row.arriving && (
        <Banner actions={<Button onClick={() => showScreen('jobs')}>Jobs</Button>}>
          The retrieval from {awaitedFrom} has not finished.
        </Banner>
      )}
      {canSendBack(row) && (
        <Banner actions={back}>
          {count(row.unreturned, 'object made here is', 'objects made here are')} not on{' '}
          {nodeName(row.origin)} yet.
        </Banner>
      )}
    </>
  );
}
