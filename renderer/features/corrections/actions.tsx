import { FileX, FolderOutput, Merge, Pencil, Languages } from 'lucide-react';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { showDialog } from '../../ui/components/Dialog';
import type { MenuAction } from '../../ui/components/Menu';
import { offering } from '../../ui/nodes';
import type { StudyActions } from '../../worklist/extensions';
import { onceRecalled } from '../../worklist/RecallDialog';
import { askCharacterSet } from './CharacterSetDialog';
import { EditDialog } from './EditDialog';
import { MergeDialog } from './MergeDialog';
import { MoveDialog } from './MoveDialog';
import { RejectDialog } from './RejectDialog';

/** For one or more studies of the library. */
export function correctionActions(rows: readonly StudyRow[]): MenuAction[] {
  const study = rows[0]!;
  const guarded = rows.some((row) => row.protected);
  const reject = {
    label: 'Reject and tell nodes…',
    icon: FileX,
    disabled: guarded,
    run: () =>
      onceRecalled(rows, (back) => showDialog((close) => <RejectDialog rows={back} onClose={close} />)),
  };
  return [
    {
      label: 'Edit details…',
      icon: Pencil,
      disabled: rows.length > 1,
      run: () => showDialog((close) => <EditDialog study={study} onClose={close} />),
    },
    {
      label: 'Merge patients…',
      icon: Merge,
      disabled: rows.length > 2,
      run: () => showDialog((close) => <MergeDialog rows={rows} onClose={close} />),
    },
    {
      label: 'Move a series…',
      icon: FolderOutput,
      disabled: rows.length > 1 || guarded,
      run: () =>
        onceRecalled(rows, ([back]) => showDialog((close) => <MoveDialog study={back!} onClose={close} />)),
    },
    ...(offering('send').length > 0 ? [reject] : []),
  ].map((action) => ({ ...action, needs: 'corrections.apply' }));
}

/** Offered for a study whose words may have been read in the wrong character set. */
export const characterSetActions: StudyActions = (rows, first) => {
  const words = [first.patientName, first.description, first.referringPhysician, first.institution].join('');
  return rows.length === 1 && (first.textInDoubt || /\P{ASCII}/u.test(words))
    ? [
        {
          label: 'Character set…',
          ...(first.source === LIBRARY && { needs: 'corrections.characterSet' }),
          icon: Languages,
          run: () => onceRecalled(rows, ([row]) => askCharacterSet(row!)),
        },
      ]
    : [];
};
