import type { Job } from '#app/contract/jobs';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { attempt } from '../../ui/components/toast';
import { retryJobs } from '../../ui/jobs/store';

const list = new Intl.ListFormat('en-GB');

/** Takes a job up again, once the user has said whether any sheets that got no answer have printed. */
export async function retryAfterAsking(job: Job): Promise<void> {
  const { id, kind, peer, title } = job;
  if (kind !== 'print') return retryJobs([job]);
  const problems = await attempt('Could not list the sheets', () =>
    transport.request('jobs.problems', { id }),
  );
  if (!problems) return;
  const keys = problems.filter(({ code }) => code === 'unanswered').map(({ key }) => key);
  if (keys.length === 0) return retryJobs([job]);
  const sheets =
    keys.length > 5
      ? `all ${keys.length} sheets`
      : `${keys.length === 1 ? 'sheet' : 'sheets'} ${list.format(keys)}`;
  showDialog((close) => {
    const answer = (done: string[]) => (): void => {
      close();
      void attempt('Could not go on', () => transport.request('jobs.retry', { ids: [id], done }));
    };
    const buttons = (
      <>
        <Button onClick={close}>Not now</Button>
        <Button onClick={answer([])}>No, print again</Button>
        <Button variant="primary" onClick={answer(keys)}>
          Yes, go on
        </Button>
      </>
    );
    const description = `${title}\n${peer} did not answer the request to print. Look in its tray.`;
    return (
      <Dialog title={`Did ${sheets} come out?`} description={description} onClose={close} footer={buttons} />
    );
  });
}
