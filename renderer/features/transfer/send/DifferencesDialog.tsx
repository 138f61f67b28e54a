import type { ReactElement } from 'react';
import { hasEnded } from '#app/contract/jobs';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow, Difference } from '#app/view/study-row';
import { may } from '../../../platform/access';
import { studyChanged, transport, useRequest } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { Dialog, showDialog } from '../../../ui/components/Dialog';
import { confirm } from '../../../ui/components/confirm';
import { attempt } from '../../../ui/components/toast';
import { startJob } from '../../../ui/jobs/announce';
import { useJobs } from '../../../ui/jobs/store';
import { studyLabel } from '../../../ui/labels';
import { explainDifference } from '../../../worklist/differences';

function NodeDifferences({ row, differences }: { row: StudyRow; differences: Difference[] }): ReactElement {
  const { node, peer } = differences[0]!;
  const { uid } = row;
  const isBusy = useJobs((jobs) =>
    jobs.some((job) => !hasEnded(job) && job.peer === peer && job.studyUids.includes(uid)),
  );
  const send = (): void =>
    void startJob('Could not send', () =>
      transport.request('jobs.send', { node, selection: { source: LIBRARY, uids: [uid] } }),
    );
  const compare = (): void =>
    void startJob('Could not compare', () => transport.request('copies.compare', { node, uid }));
  const dismiss = async (): Promise<void> => {
    const question = {
      title: `Is the study right on ${peer}?`,
      message: 'Say so only if you have seen it there. Your name goes in the audit trail.',
      action: 'It is right there',
    };
    if (await confirm(question))
      await attempt('Could not clear the mark', () => transport.request('copies.dismiss', { node, uid }));
  };
  return (
    <section className="stacked" aria-label={peer}>
      <p>{differences.map(explainDifference).join(' ')}</p>
      <div className="row">
        <Button disabled={isBusy} onClick={compare}>
          Compare now
        </Button>
        <Button disabled={isBusy} onClick={send}>
          Send again
        </Button>
        {may('copies.dismiss') && <Button onClick={() => void dismiss()}>Clear the mark…</Button>}
      </div>
    </section>
  );
}

function DifferencesDialog({ first, onClose }: { first: StudyRow; onClose(): void }): ReactElement {
  const { data } = useRequest('studies.local', { uids: [first.uid] }, [studyChanged(first)]);
  const row = data?.[0] ?? first;
  const byNode = [...Map.groupBy(row.differences ?? [], ({ node }) => node)];
  return (
    <Dialog title="Copies that differ" description={studyLabel(row)} onClose={onClose} closeLabel="Done">
      <div className="stacked">
        {byNode.map(([node, differences]) => (
          <NodeDifferences key={node} row={row} differences={differences} />
        ))}
        <p className="muted">
          {byNode.length > 0
            ? 'Many archives keep the first version that they were sent. Correct the study there, or delete it there and send it again.'
            : 'No node is known to differ.'}
        </p>
      </div>
    </Dialog>
  );
}

export function showDifferences(row: StudyRow): void {
  showDialog((close) => <DifferencesDialog first={row} onClose={close} />);
}
