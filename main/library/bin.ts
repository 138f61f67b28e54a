import { existsSync, rmSync } from 'node:fs';
import { RequestError } from '#app/base/errors';
import type { BinEntry, ImportReport } from '#app/contract/library';
import { checksumOf, readChunks } from '../base/files/checksum';
import type { Amendment } from './amendment';
import type { BinFolder } from './bin-index';
import type { InstanceRecord } from './catalog';
import { cautious } from './conflicts';
import type { LibraryContext } from './context';
import { exchange } from './exchange';
import { heldCount } from './held';
import { Tally } from './inputs/importer';
import { takeIn } from './intake';
import type { Withdrawal } from './correction-records';
import { BIN } from './provenance';
import { purgedCount, reconcilePurged } from './purged';
import { noteOwner, ownKey } from './study-owner';
import { rescueVersions } from './versions';

const DAY = 86_400_000;

function foldersOf({ store }: LibraryContext, id: string): BinFolder[] {
  const folders = store.bin.ofEntry(id).filter(({ path }) => existsSync(store.absolute(path)));
  if (folders.length === 0) throw new RequestError('not-found', 'This is no longer in the bin.');
  return folders;
}

/** The label goes last, so that a folder half erased is still listed and still expires. */
function erase(context: LibraryContext, folders: readonly BinFolder[]): void {
  const { store, catalog, state, observer } = context;
  for (const folder of folders) {
    const { path } = folder;
    const files = store.bin.label(path)?.remove ?? [];
    rescueVersions(store, path, files);
    for (const file of store.list(path)) if (file.endsWith('.dcm')) rmSync(store.absolute(file));
    rmSync(store.absolute(path), { recursive: true });
    store.bin.erased(folder, files);
    observer.binChanged();
  }
  const keyOf = ({ studyUid, entry }: BinFolder): string => ownKey(studyUid, entry);
  const deleted = folders.filter(({ entry }) => entry.reason === 'deleted');
  for (const [studyUid, gone] of Map.groupBy(deleted, (folder) => folder.studyUid)) {
    if (heldCount(catalog, studyUid) > 0) continue;
    const keysLeft = new Set(store.bin.ofStudy(studyUid).map(keyOf));
    if (!catalog.study(studyUid) && keysLeft.size === 0) state.forget(studyUid);
    for (const key of gone.map(keyOf)) if (!keysLeft.has(key) && state.owner(key)) state.forget(key);
  }
}

function entryOf(context: LibraryContext, folders: readonly BinFolder[]): BinEntry {
  const entries = folders.map(({ entry }) => entry).sort((a, b) => a.binnedAt - b.binnedAt);
  return {
    ...entries[0]!,
    count: entries.reduce((sum, entry) => sum + entry.count, 0),
    expiresAt: entries[0]!.binnedAt + context.settings().storage.binDays * DAY,
  };
}

/** Format 1 kept no owners, and a full disk may not have. The bin's labels have them. */
export function noteOwnersInBin(context: LibraryContext): void {
  const { catalog, state } = context;
  const newestFirst = context.store.bin.all().sort((a, b) => b.entry.binnedAt - a.entry.binnedAt);
  for (const { studyUid, entry } of newestFirst)
    if (entry.reason === 'deleted' && !catalog.study(studyUid) && !state.owner(studyUid))
      state.setOwner(studyUid, ownKey(studyUid, entry));
}

/** Newest first. */
export function listBin(context: LibraryContext): BinEntry[] {
  return [...Map.groupBy(context.store.bin.all(), ({ entry }) => entry.id).values()]
    .map((folders) => entryOf(context, folders))
    .sort((a, b) => b.binnedAt - a.binnedAt);
}

/** Returns the bin entries' IDs. If any of the studies is protected, none is deleted. */
export function deleteStudies(
  context: LibraryContext,
  studyUids: readonly string[],
  amend?: (objects: InstanceRecord[]) => Promise<Amendment>,
): Promise<string[]> {
  return context.exclusively(async () => {
    const { catalog, state } = context;
    const guarded = studyUids.filter((uid) => state.marks(uid).protected).length;
    if (guarded > 0) {
      const which =
        studyUids.length === 1
          ? 'This study is'
          : `${guarded} of these studies ${guarded === 1 ? 'is' : 'are'}`;
      throw new RequestError(
        'failed',
        `${which} protected, so nothing was deleted. Remove the protection first.`,
      );
    }
    const ids: string[] = [];
    for (const uid of studyUids) {
      const study = catalog.study(uid);
      if (!study) continue;
      const objects = catalog.instancesOfStudy(uid);
      if (amend && purgedCount(context, uid) > 0)
        throw new RequestError('failed', 'A rejection note names every object. Recall the study first.');
      const amendment = await amend?.(objects);
      state.copies.setBinned(uid, true);
      ids.push(
        await exchange(context, {
          reason: 'deleted',
          study,
          remove: objects.map(({ path }) => path),
          amendment,
        }),
      );
      noteOwner(context, uid);
      catalog.removeEmpty(uid);
      context.observer.studyChanged(uid);
      context.observer.studyDeleted?.(study);
    }
    return ids;
  });
}

/** Moves some of a study's objects to the bin, and returns their UIDs. */
export function deleteObjects(
  context: LibraryContext,
  studyUid: string,
  choose: () => InstanceRecord[],
  withdrawal?: Withdrawal,
): Promise<string[]> {
  return context.exclusively(async () => {
    if (context.state.marks(studyUid).protected)
      throw new RequestError(
        'failed',
        'This study is protected, so nothing was deleted. Remove the protection first.',
      );
    const [study, objects] = [context.catalog.study(studyUid), choose()];
    // A note also withdraws what has yet to come.
    if (withdrawal) context.state.durably(() => context.state.corrections.withdraw(withdrawal));
    if (!study || objects.length === 0) return [];
    await exchange(context, { reason: 'deleted', study, remove: objects.map(({ path }) => path) });
    context.observer.studyChanged(studyUid);
    return objects.map(({ uid }) => uid);
  });
}

/** What clashes with the library is held, never dropped. What cannot be restored stays in the bin. */
export async function restore(context: LibraryContext, id: string): Promise<ImportReport> {
  const { store } = context;
  const tally = new Tally();
  for (const folder of foldersOf(context, id)) {
    const files = [...store.list(folder.path)]
      .filter((path) => path.endsWith('.dcm'))
      .sort(new Intl.Collator('en', { numeric: true }).compare);
    if (folder.entry.reason === 'deleted')
      await context.exclusively(() => {
        context.state.copies.setBinned(folder.studyUid, false);
        reconcilePurged(context, folder.studyUid);
        context.observer.studyChanged(folder.studyUid);
      });
    let whole = true;
    for (const file of files) {
      const path = store.absolute(file);
      const intact = file.endsWith(`-${await checksumOf(path)}.dcm`);
      const outcome = intact
        ? await takeIn(context, readChunks(path), {
            origin: { sender: BIN, reinstates: folder.entry.reason === 'deleted' },
            policy: cautious(context.settings().intake),
          })
        : ({ kind: 'rejected', cause: 'damaged', reason: 'It no longer matches its checksum.' } as const);
      tally.add(path, outcome);
      whole &&= outcome.kind !== 'rejected';
    }
    if (whole) erase(context, [folder]);
  }
  return tally.report();
}

/** Returns what was erased. */
export function eraseEntry(context: LibraryContext, id: string): BinEntry {
  const folders = foldersOf(context, id);
  erase(context, folders);
  return entryOf(context, folders);
}

export function eraseExpired(context: LibraryContext): void {
  const oldest = context.state.clock.cutoff(context.settings().storage.binDays * DAY);
  erase(
    context,
    context.store.bin.all().filter(({ entry }) => entry.binnedAt < oldest),
  );
}
