import { Archive, ArchiveRestore, KeyRound, ListChecks } from 'lucide-react';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { showDialog } from '../../ui/components/Dialog';
import type { MenuAction } from '../../ui/components/Menu';
import { attempt, toast } from '../../ui/components/toast';
import { announce } from '../../ui/jobs/announce';
import { nodeName, useArchive } from '../../ui/nodes';
import { MatchDialog } from './MatchDialog';

export async function recall(uids: string[]): Promise<void> {
  const jobs = await attempt('Could not recall the study', () => transport.request('rules.recall', { uids }));
  for (const job of jobs ?? []) announce(job, { quiet: true });
}

/** Those that apply to these studies of the library. */
export function ruleActions(rows: readonly StudyRow[]): MenuAction[] {
  const uids = rows.map(({ uid }) => uid);
  const archive = useArchive.getState();
  const actions: (MenuAction | false)[] = [
    rows.length === 1 &&
      !!rows[0]!.unmatched && {
        label: 'Match to an order…',
        needs: 'rules.match',
        icon: ListChecks,
        run: () => showDialog((close) => <MatchDialog row={rows[0]!} onClose={close} />),
      },
    rows.some(({ locked }) => locked) && {
      label: 'Unlock',
      needs: 'rules.unlock',
      icon: KeyRound,
      run: () => attempt('Could not unlock the study', () => transport.request('rules.unlock', { uids })),
    },
    rows.some(({ purged }) => purged) && { label: 'Recall', icon: ArchiveRestore, run: () => recall(uids) },
    archive !== '' &&
      rows.some(({ instanceCount }) => instanceCount > 0) && {
        label: 'Archive',
        icon: Archive,
        run: () =>
          attempt('Could not archive', async () => {
            await transport.request('rules.archive', { uids });
            toast(`Archiving ${count(uids.length, 'study', 'studies')} at ${nodeName(archive)}.`);
          }),
      },
  ];
  return actions.filter((action) => action !== false);
}
