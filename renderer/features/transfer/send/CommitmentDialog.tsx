import type { ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../../platform/count';
import { studyChanged, transport, useRequest } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { Dialog, showDialog } from '../../../ui/components/Dialog';
import { Table } from '../../../ui/components/Table';
import { startJob } from '../../../ui/jobs/announce';
import { studyLabel } from '../../../ui/labels';
import { useNodes } from '../../../ui/nodes';
import { NodeChoice, useChosenNode } from './NodeChoice';

const MOST_LISTED = 500;

function CommitmentDialog({ row, onClose }: { row: StudyRow; onClose(): void }): ReactElement {
  const {
    data = [],
    error,
    loading,
  } = useRequest('studies.commitments', { uid: row.uid }, [studyChanged(row), 'jobs.changed']);
  const nodes = useNodes((state) => state.known).filter(
    (node) => node.protocol === 'dimse' || node.commitNode,
  );
  const [node, choose] = useChosenNode(nodes);
  const failed = data
    .filter(({ state }) => state === 'failed')
    .sort((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true }));
  const selectionOf = (objects: { uid: string }[]): { source: string; uids: string[] } => ({
    source: LIBRARY,
    uids: objects.map(({ uid }) => uid),
  });

  const ask = (): void =>
    void startJob('Could not ask', () =>
      transport.request('jobs.commit', { node: node!.id, selection: selectionOf([row]) }),
    );
  const resend = (): void => {
    onClose();
    for (const [to, objects] of Map.groupBy(failed, (object) => object.node))
      void startJob('Could not send', () =>
        transport.request('jobs.send', { node: to, selection: selectionOf(objects), commit: true }),
      );
  };
  const buttons = (
    <>
      <NodeChoice label="Ask" nodes={nodes} chosen={node} onChoose={choose} onLeave={onClose} />
      {node && <Button onClick={ask}>Ask now</Button>}
      <span className="spacer" />
      {failed.length > 0 && (
        <Button variant="primary" onClick={resend}>
          Send {count(failed.length, 'failed object')} again
        </Button>
      )}
      <Button onClick={onClose}>Done</Button>
    </>
  );
  return (
    <Dialog wide title="Storage commitment" description={studyLabel(row)} onClose={onClose} footer={buttons}>
      <div className="stacked">
        {error && <p className="problem">{error}</p>}
        {!loading && !error && data.length === 0 && (
          <p>No node has been asked to confirm that it keeps this study.</p>
        )}
        {data.length > 0 && (
          <Table headings={['Node', 'Committed', 'Awaited', 'Failed', 'Not asked about']}>
            {[...Map.groupBy(data, ({ peer }) => peer)].map(([peer, objects]) => (
              <tr key={peer}>
                <td>{peer}</td>
                {['committed', 'pending', 'failed'].map((wanted) => (
                  <td key={wanted}>
                    {objects.filter(({ state }) => state === wanted).length.toLocaleString()}
                  </td>
                ))}
                <td>{Math.max(0, row.instanceCount - objects.length).toLocaleString()}</td>
              </tr>
            ))}
          </Table>
        )}
        <ul className="reasons" aria-label="Failed objects">
          {failed.slice(0, MOST_LISTED).map(({ uid, peer, label, reason }) => (
            <li key={`${uid} ${peer}`}>
              {label}{' '}
              <span className="muted">
                · {peer}: {reason}
              </span>
            </li>
          ))}
          {failed.length > MOST_LISTED && <li>And {count(failed.length - MOST_LISTED, 'other')}.</li>}
        </ul>
      </div>
    </Dialog>
  );
}

export function showCommitment(row: StudyRow): void {
  showDialog((close) => <CommitmentDialog row={row} onClose={close} />);
}
