import {
  Check,
  Disc3,
  Download,
  Eye,
  EyeOff,
  Film,
  History,
  Languages,
  Lock,
  LockOpen,
  GitCompareArrows,
  MailOpen,
  Reply,
  Send,
  ShieldCheck,
  Trash2,
  Undo2,
  UserCheck,
} from 'lucide-react';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import type { MenuAction } from '../components/Menu';
import { confirm } from '../components/confirm';
import { attempt, toast } from '../components/toast';
import { askCharacterSet } from '../correcting/CharacterSetDialog';
import { correctionActions } from '../correcting/actions';
import { count } from '../count';
import { askToCopy } from '../deidentify/copy';
import { addToDisc } from '../discs/store';
import { workflowActions } from '../exams/study-dialogs';
import { offerStudy } from '../film/AddDialog';
import { closeTab, openStudy, tabIdOf } from '../navigation';
import { canRetrieveAgain, retrieveAgain } from '../nodes/retrieve';
import { nodeName } from '../nodes/store';
import { reportImport } from '../open';
import { askToImport, importStudies } from '../reading/start';
import { onceRecalled } from '../rules/RecallDialog';
import { ruleActions } from '../rules/actions';
import { showCommitment } from '../send/CommitmentDialog';
import { showDifferences } from '../send/DifferencesDialog';
import { showSend } from '../send/SendDialog';
import { canSendBack, sendBack } from '../send/start';
import { transport } from '../transport';
import { may, permitted } from '../users/store';
import { showHistory } from './history';
import { patientLabel } from './labels';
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
export const actionsFor = (rows: readonly StudyRow[]): MenuAction[] => permitted(everyAction(rows));

function everyAction(rows: readonly StudyRow[]): MenuAction[] {
  const [first] = rows;
  if (!first) return [];
  const open: MenuAction = {
    label: 'Open',
    needs: 'frames.get',
    icon: Eye,
    shortcut: 'Enter',
    disabled: rows.length > MOST_OPENED,
    run: () => rows.forEach((row) => openStudy(row)),
  };
  const history = {
    label: 'Change history',
    icon: History,
    disabled: rows.length > 1,
    run: () => onceRecalled(rows, ([row]) => showHistory(row!)),
  };
  const send = { label: 'Send…', icon: Send, run: () => onceRecalled(rows, showSend) };
  const film: MenuAction = {
    label: 'Add to film…',
    needs: 'film.keep',
    icon: Film,
    disabled: rows.length > 1,
    run: () => onceRecalled(rows, ([row]) => offerStudy(row!)),
  };
  const disc = { label: 'Write to disc…', icon: Disc3, run: () => onceRecalled(rows, addToDisc) };
  const words = [first.patientName, first.description, first.referringPhysician, first.institution].join('');
  const characterSet: MenuAction[] =
    rows.length === 1 && (first.textInDoubt || /\P{ASCII}/u.test(words))
      ? [
          {
            label: 'Character set…',
            ...(first.source === LIBRARY && { needs: 'corrections.characterSet' }),
            icon: Languages,
            run: () => onceRecalled(rows, ([row]) => askCharacterSet(row!)),
          },
        ]
      : [];
  if (first.source !== LIBRARY)
    return [
      open,
      { label: 'Import', icon: Download, run: () => void importStudies(first.source, rows) },
      { label: 'Import or forward…', icon: UserCheck, run: () => askToImport(first.source, rows) },
      { label: 'Import de-identified…', icon: EyeOff, run: () => askToCopy(rows) },
      send,
      disc,
      film,
      history,
      ...characterSet,
    ];
  const owing = rows.filter(canSendBack);
  const origins = new Set(owing.map(({ origin }) => nodeName(origin)));
  const partial = rows.filter(canRetrieveAgain);
  return [
    open,
    ...(partial.length > 0
      ? [
          {
            label: 'Retrieve again',
            icon: Download,
            run: () => partial.forEach((row) => void retrieveAgain(row)),
          },
        ]
      : []),
    ...(owing.length > 0
      ? [
          {
            label: origins.size === 1 ? `Send back to ${[...origins][0]}` : 'Send back',
            icon: Reply,
            run: () => owing.forEach((row) => void sendBack(row)),
          },
        ]
      : []),
    ...(rows.length === 1 && first.differences
      ? [{ label: 'Copies that differ…', icon: GitCompareArrows, run: () => showDifferences(first) }]
      : []),
    ...ruleActions(rows),
    send,
    disc,
    { label: 'De-identified copy…', icon: EyeOff, run: () => onceRecalled(rows, askToCopy) },
    { label: 'Commitment…', icon: ShieldCheck, disabled: rows.length > 1, run: () => showCommitment(first) },
    rows.every((row) => row.read)
      ? { label: 'Mark as unread', icon: Undo2, run: () => mark(rows, { read: false }) }
      : { label: 'Mark as read', icon: MailOpen, run: () => markRead(rows) },
    rows.every((row) => row.protected)
      ? {
          label: 'Remove protection',
          icon: LockOpen,
          disabled: !may('studies.delete'),
          run: () => mark(rows, { protected: false }),
        }
      : { label: 'Protect', icon: Lock, run: () => mark(rows, { protected: true }) },
    ...(rows.some((row) => row.fault)
      ? [{ label: 'Clear warning', icon: Check, run: () => dismissFault(rows) }]
      : []),
    film,
    history,
    ...workflowActions(rows),
    ...correctionActions(rows),
    ...characterSet,
    {
      label: 'Delete',
      needs: 'studies.delete',
      icon: Trash2,
      shortcut: 'Del',
      danger: true,
      disabled: rows.some((row) => row.protected),
      run: () => deleteStudies(rows),
    },
  ];
}
