import { UNANSWERED, type Job } from '#app/contract/jobs';
import { Button } from '../components/Button';
import { Dialog, showDialog } from '../components/Dialog';
import { attempt } from '../components/toast';
import { transport } from '../transport';

const list = new Intl.ListFormat('en-GB');

/** Asks whether the sheets that the printer did not answer for have printed, and takes the job up again. */
export async function askWhetherPrinted({ id, peer, title }: Job): Promise<void> {
  const problems = await attempt('Could not list the sheets', () =>
    transport.request('jobs.problems', { id }),
  );
  if (!problems) return;
  const keys = problems.filter(({ message }) => message === UNANSWERED).map(({ key }) => key);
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
