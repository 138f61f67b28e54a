import type { LibraryContext } from './context';

type Context = Pick<LibraryContext, 'catalog' | 'state'>;

/** How many of a study's objects were purged and are not back. */
export function purgedCount({ catalog, state }: Context, studyUid: string): number {
  const uids = state.copies.purged(studyUid)?.instanceUids ?? [];
  if (uids.length === 0 || !catalog.study(studyUid)?.NumberOfStudyRelatedInstances) return uids.length;
  return uids.filter((uid) => !catalog.instance(uid)).length;
}

/** Gives a purged study its row in the index, or forgets the purge if every object is there. */
export function reconcilePurged(context: Context, studyUid: string): void {
  const { catalog, state } = context;
  if (catalog.study(studyUid)?.NumberOfStudyRelatedInstances === 0) return;
  const purged = state.copies.purged(studyUid);
  if (!purged) return;
  if (!catalog.study(studyUid)) catalog.addEmpty(purged.study);
  else if (purgedCount(context, studyUid) === 0) state.copies.recalled(studyUid);
}
