import { Check, Eye, History, Lock, LockOpen, MailOpen, Trash2, Undo2 } from 'lucide-react';
import type { StudyRow } from '#app/view/study-row';
import { may, permitted } from '../platform/access';
import { count } from '../platform/count';
import { transport } from '../platform/transport';
import { confirm } from '../ui/components/confirm';
import type { MenuAction } from '../ui/components/Menu';
import { attempt, toast } from '../ui/components/toast';
import { reportImport } from '../ui/import-report';
import { patientLabel } from '../ui/labels';
import { closeTab, openStudy, tabIdOf } from '../ui/navigation';
import { inLibrary, worklistExtensions, type StudyActions } from './extensions';
import { showHistory } from './history';
import { onceRecalled } from './RecallDialog';
import { shortfallsIn } from './shortfalls';

const uidsOf = (rows: readonly StudyRow[]): string[] => rows.map((row) => row.uid);

function mark(
  rows: readonly StudyRow[],
  marks: { read?: boolean; protected?: boolean; clearFault?: boolean },
): Promise<void> {
  return attempt('Could not mark the study', () =>
    transport.request('studies.mark', { uids: uidsOf(rows), ...marks }),
  );
}

async function markRead(rows: readonly StudyRow[]): Promise<void> {
  const doubts = await attempt('Could not mark the study', () => shortfallsIn(rows));
  if (!doubts) return;
  const question = {
    title: 'Mark an incomplete study as read?',
    message: doubts.slice(0, 8).join('\n'),
    action: 'Mark as read',
  };
  if (doubts.length === 0 || (await confirm(question))) await mark(rows, { read: true });
}

async function dismissFault(rows: readonly StudyRow[]): Promise<void> {
  const message = `${rows.find((row) => row.fault)!.fault}\nClear the warning only if you have checked that every image is here.`;
  if (await confirm({ title: 'Clear the warning?', message, action: 'Clear' }))
    await mark(rows, { clearFault: true });
}

/** More than a screen holds may be selected unseen. */
const MOST_DELETED_UNASKED = 20;

export async function deleteStudies(rows: readonly StudyRow[]): Promise<void> {
  const question = {
    title: `Move ${count(rows.length, 'study', 'studies')} to the bin?`,
    message: 'They can be restored from there until it is emptied.',
    action: 'Delete',
    danger: true,
  };
  if (rows.length > MOST_DELETED_UNASKED && !(await confirm(question))) return;
  const result = await attempt('Could not delete', () =>
    transport.request('studies.delete', { uids: uidsOf(rows) }),
  );
  if (!result) return;
  for (const row of rows) closeTab(tabIdOf(row));
  const undo = async (): Promise<void> => {
    for (const id of result.binIds) {
      const report = await transport.request('bin.restore', { id });
      if (report.held.length + report.skipped.length > 0) reportImport(report);
    }
  };
  const what =
    rows.length === 1 ? `the study of ${patientLabel(rows[0]!)}` : count(rows.length, 'study', 'studies');
  toast(`Moved ${what} to the bin.`, { action: { label: 'Undo', run: undo } });
}

const MOST_OPENED = 10;

/** What can be done with the selected studies, for their menu and their panel alike. */
export function actionsFor(rows: readonly StudyRow[], except?: StudyActions): MenuAction[] {
  const [first] = rows;
  const offered = worklistExtensions.studyActions.filter((actions) => actions !== except);
  return first ? permitted(offered.flatMap((actions) => actions(rows, first))) : [];
}

export const openActions: StudyActions = (rows) => [
  {
    label: 'Open',
    needs: 'objects.read',
    icon: Eye,
    shortcut: 'Enter',
    disabled: rows.length > MOST_OPENED,
    reason: `At most ${MOST_OPENED} studies open at once.`,
    run: () => rows.forEach((row) => openStudy(row)),
  },
];

export const historyActions: StudyActions = (rows) => [
  {
    label: 'Change history',
    icon: History,
    disabled: rows.length > 1,
    reason: 'Select one study.',
    run: () => onceRecalled(rows, ([row]) => showHistory(row!)),
  },
];

export const markActions = inLibrary((rows) => [
  rows.every((row) => row.read)
    ? { label: 'Mark as unread', icon: Undo2, run: () => mark(rows, { read: false }) }
    : { label: 'Mark as read', icon: MailOpen, run: () => markRead(rows) },
  rows.every((row) => row.protected)
    ? {
        label: 'Remove protection',
        icon: LockOpen,
        disabled: !may('studies.delete'),
        reason: 'Your role does not allow it.',
        run: () => mark(rows, { protected: false }),
      }
    : { label: 'Protect', icon: Lock, run: () => mark(rows, { protected: true }) },
  ...(rows.some((row) => row.fault)
    ? [{ label: 'Clear warning', icon: Check, run: () => dismissFault(rows) }]
    : []),
]);

export const deleteActions = inLibrary((rows) => [
  {
    label: 'Delete',
    needs: 'studies.delete',
    icon: Trash2,
    shortcut: 'Del',
    danger: true,
    disabled: rows.some((row) => row.protected),
    reason: 'Remove the protection first.',
    run: () => deleteStudies(rows),
  },
]);
