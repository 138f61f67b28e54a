import { useState, type ReactElement } from 'react';
import { MAX_WAIVER_REASON, type Job } from '#app/contract/jobs';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { attempt } from '../../ui/components/toast';
import { labelsOf } from '../../ui/jobs/store';

function WaiveDialog({ job, onClose }: { job: Job; onClose(): void }): ReactElement {
  const [reason, setReason] = useState('');
  const waive = (): Promise<void> =>
    attempt('Could not waive the job', async () => {
      await transport.request('jobs.cancel', { ids: [job.id], reason });
      onClose();
    });
  const buttons = (
    <>
      <Button onClick={onClose}>Keep trying</Button>
      <Button variant="danger" disabled={reason.trim() === ''} onClick={() => void waive()}>
        Waive
      </Button>
    </>
  );
  const loss = `${job.peer} will not get the ${count(job.total - job.done, labelsOf(job).unit)} that it is owed.`;
  return (
    <Dialog
      title="Waive this delivery?"
      description={`${job.title}\n${loss} Your name and reason go in the audit trail.`}
      onClose={onClose}
      footer={buttons}
    >
      <label className="job-reason">
        Reason
        <input
          autoFocus
          value={reason}
          maxLength={MAX_WAIVER_REASON}
          onChange={(event) => setReason(event.target.value)}
        />
      </label>
    </Dialog>
  );
}

export function showWaiver(job: Job): void {
  showDialog((close) => <WaiveDialog job={job} onClose={close} />);
}
