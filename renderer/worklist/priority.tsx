import { Siren } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { Priority, priorityLabels } from '#app/view/reading-status';
import type { StudyRow } from '#app/view/study-row';
import { transport } from '../platform/transport';
import { ActionDialog } from '../ui/components/ActionDialog';
import { showDialog } from '../ui/components/Dialog';
import { Tick } from '../ui/components/Tick';
import { attempt } from '../ui/components/toast';
import { inLibrary } from './extensions';

const choices = {
  ...Object.fromEntries(Priority.options.toReversed().map((one) => [one, priorityLabels[one]])),
  ordered: 'As the order or the images say',
};

function PriorityDialog({ rows, close }: { rows: readonly StudyRow[]; close(): void }): ReactElement {
  const [choice, setChoice] = useState<string>(rows[0]!.priorityChosen ? rows[0]!.priority : 'ordered');
  const save = (): void => {
    close();
    const change = { uids: rows.map(({ uid }) => uid), priority: Priority.safeParse(choice).data ?? null };
    void attempt('Could not set the priority', () => transport.request('studies.mark', change));
  };
  return (
    <ActionDialog title="Set the priority" action="Set" isForm onAction={save} onClose={close}>
      {Object.entries(choices).map(([value, label]) => (
        <Tick key={value} group="priority" checked={choice === value} onChange={() => setChoice(value)}>
          {label}
        </Tick>
      ))}
    </ActionDialog>
  );
}

export const priorityActions = inLibrary((rows) => [
  {
    label: 'Set priority…',
    icon: Siren,
    run: () => showDialog((close) => <PriorityDialog rows={rows} close={close} />),
  },
]);
