import { useState, type ReactElement } from 'react';
import type { Rejection } from '#app/contract/corrections/changes';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { attempt, toast } from '../../ui/components/toast';
import { closeTab, tabIdOf } from '../../ui/navigation';
import { WhyField } from './CorrectionDialog';
import { Side } from './PlanView';
import { RejectionFields } from './RejectionFields';

export function RejectDialog({
  rows,
  onClose,
}: {
  rows: readonly StudyRow[];
  onClose(): void;
}): ReactElement {
  const [rejection, setRejection] = useState<Rejection>({ code: '113001', nodes: [] });
  const [why, setWhy] = useState('');
  const reject = async (): Promise<void> => {
    onClose();
    const jobs = await attempt('Could not delete', () =>
      transport.request('corrections.reject', { uids: rows.map(({ uid }) => uid), rejection, why }),
    );
    if (!jobs) return;
    for (const row of rows) closeTab(tabIdOf(row));
    toast(
      `Moved ${count(rows.length, 'study', 'studies')} to the bin. Sending ${count(jobs.length, 'rejection note')}.`,
    );
  };
  return (
    <ActionDialog
      wide
      title="Delete and tell other nodes"
      description="A node that acts on the note hides or deletes its own copies. Restoring from the bin does not take the note back."
      action="Delete and send"
      danger
      disabled={rejection.nodes.length === 0}
      onAction={reject}
      className="correcting"
      onClose={onClose}
    >
      <div className="sides">
        <Side title="Goes to the bin" rows={rows} />
      </div>
      <RejectionFields value={rejection} onChange={setRejection} />
      <WhyField value={why} onChange={setWhy} />
    </ActionDialog>
  );
}
