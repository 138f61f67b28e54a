import type { StudyFilter, StudyQuery } from '#app/contract/studies';
import { Priority, priorityRank, ReadingStatus, statusRank } from '#app/view/reading-status';
import type { StudyRow } from '#app/view/study-row';
import { unlessFull } from '../base/files/system-errors';
import type { StudyRecord } from './catalog';
import type { LibraryContext } from './context';

// A study's status and priority come from its objects, state.db and its order. A row works them out afresh. The index
// keeps a copy to filter and sort by, which is brought up to date only before a search that uses it.

type Context = Pick<LibraryContext, 'catalog' | 'state' | 'observer'>;

const BATCH = 2000;

export function readingOf(
  { state, observer }: Context,
  study: StudyRecord,
  isRead: boolean,
): Pick<StudyRow, 'status' | 'priority' | 'priorityChosen'> {
  const { StudyInstanceUID: uid, reportRank = 0, statedPriority = 0 } = study;
  const unreported = (): ReadingStatus =>
    state.reading.hasDraft(uid) ? 'draft' : isRead ? 'read' : 'unread';
  const chosen = state.reading.chosenPriority(uid);
  return {
    status: reportRank > 0 ? ReadingStatus.options[reportRank]! : unreported(),
    priority: chosen ?? observer.orderedPriority?.(study) ?? Priority.options[statedPriority]!,
    ...(chosen && { priorityChosen: true }),
  };
}

export const usesRanks = ({ statuses, priorities, sort }: StudyFilter & Partial<StudyQuery>): boolean =>
  Boolean(statuses?.length || priorities?.length) || sort === 'status' || sort === 'priority';

/** For an order that has changed. It gives the UIDs of the studies that it may be for. */
export function unrankStudiesOf({ catalog }: Context, studyUid: string, accessionNumber: string): string[] {
  const sql = `UPDATE studies SET unranked = 1 WHERE StudyInstanceUID = ?1 OR (AccessionNumber = ?2 AND ?2 <> '')
    RETURNING StudyInstanceUID AS uid`;
  return catalog.db.all<{ uid: string }>(sql, studyUid, accessionNumber).map(({ uid }) => uid);
}

/** The index notes how far it has followed state.db in the same transaction, so no crash leaves it behind for good. */
function followState({ catalog: { db }, state }: Context): void {
  const followed = db.get<{ lastChange: number }>('SELECT lastChange FROM ranking')!.lastChange;
  const last = state.reading.lastChange();
  if (last === followed) return;
  db.transaction(() => {
    // state.db was lost, or is an older copy.
    if (last < followed) db.run('UPDATE studies SET unranked = 1');
    for (const uid of state.reading.changedSince(followed))
      db.run('UPDATE studies SET unranked = 1 WHERE StudyInstanceUID = ?', uid);
    db.run('UPDATE ranking SET lastChange = ?', last);
  });
}

function rankBatch(context: Context): boolean {
  const { db } = context.catalog;
  const studies = db.all<StudyRecord>('SELECT * FROM studies WHERE unranked LIMIT ?', BATCH);
  if (studies.length === 0) return false;
  db.transaction(() => {
    for (const study of studies) {
      const { status, priority } = readingOf(
        context,
        study,
        context.state.marks(study.StudyInstanceUID).read,
      );
      const sql = 'UPDATE studies SET status = ?, priority = ?, unranked = 0 WHERE id = ?';
      db.run(sql, statusRank(status), priorityRank(priority), study.id);
    }
  });
  return studies.length === BATCH;
}

/** Other work goes on between batches, since after an upgrade or a rebuild every study is due. */
export async function rankStudies(context: Context): Promise<void> {
  for (;;) {
    let hasMore = false;
    // On a full disk the list must still show, to delete from.
    unlessFull(() => {
      followState(context);
      hasMore = rankBatch(context);
    });
    if (!hasMore) return;
    await new Promise(setImmediate);
  }
}
