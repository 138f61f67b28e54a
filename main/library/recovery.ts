import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import { DamagedDicomError, NotDicomError } from '#app/dicom/errors';
import { checksumOf, readChunks } from '../base/files/checksum';
import { openDicomFile } from '../base/files/dicom-file';
import { identifyFile, type Identity } from '../base/files/identify';
import type { Task } from '../base/task';
import { Candidate } from './admission';
import type { StoredFile } from './catalog';
import { holdChangedWhilePurged } from './changed-while-purged';
import { cautious } from './conflicts';
import type { LibraryContext } from './context';
import { describe } from './description';
import { completePendingExchanges } from './exchange';
import { checksumInName } from './file-store';
import { heldAt } from './held';
import { holdOutdated, holdRejected, ruleOn } from './late-arrivals';
import { markDamaged, markShrunken } from './losses';
import { reconcilePurged } from './purged';

export function isIndexed({ catalog, store }: LibraryContext, path: string): boolean {
  return (
    store.undecided.has(path) ||
    (path.startsWith('held/') ? heldAt(catalog, path) : catalog.instanceAt(path)) !== undefined
  );
}

/** Files there are never shown and never erased. Returns the new path. */
async function setAside({ store }: LibraryContext, path: string): Promise<string> {
  const to = `damaged/${randomUUID().slice(0, 8)}-${posix.basename(path).slice(-100)}`;
  await store.move([{ from: path, to }]);
  return to;
}

/** Indexes a file that lies in the library unknown. Returns why it was set aside instead, if it was. */
async function reindex(
  context: LibraryContext,
  path: string,
  damaged: Identity[],
): Promise<string | undefined> {
  const { store } = context;
  const { size, mtimeMs } = statSync(store.absolute(path));
  let file: StoredFile = { path, size, checksum: await checksumOf(store.absolute(path)) };
  let found: { description: ReturnType<typeof describe>; sender: string };
  try {
    if ((checksumInName(path) ?? file.checksum) !== file.checksum)
      throw new DamagedDicomError('It does not match its checksum.');
    using opened = await openDicomFile(store.absolute(path));
    found = {
      description: describe(opened),
      sender: opened.meta?.string('SourceApplicationEntityTitle') ?? '',
    };
  } catch (error) {
    if (!(error instanceof DamagedDicomError || error instanceof NotDicomError)) throw error;
    const identity = identifyFile(store.absolute(path));
    if (identity) damaged.push(identity);
    return `${error.message} It was moved to ${await setAside(context, path)}.`;
  }

  // Someone put it there by hand, so it needs a name of ours.
  const foreignName = checksumInName(path) === undefined;
  if (foreignName) file = await store.publish(await store.stage(readChunks(store.absolute(path))));
  const candidate = new Candidate(
    context,
    file,
    found.description,
    { sender: found.sender, receivedAt: mtimeMs, isOwn: found.description.isAnnotation && !found.sender },
    cautious(context.settings().intake),
  );
  const { description } = found;
  const hold = path.startsWith('held/')
    ? (holdOutdated(context, description, await ruleOn(context, description, file)) ??
      holdRejected(context, description) ??
      (await holdChangedWhilePurged(context, description, file)))
    : undefined;
  await candidate.admit(hold);
  // Under the cautious policy, only a byte-for-byte copy is not taken.
  if (!candidate.taken) store.discard(candidate.file.path);
  if (foreignName) store.discard(path);
  return undefined;
}

/**
 * Indexes every file that a crash may have kept out of the index. Call it exclusively.
 * Returns the paths that were set aside, with the reasons.
 */
export async function indexStrays(context: LibraryContext, task: Task): Promise<Map<string, string>> {
  const { store } = context;
  const isRebuild = context.catalog.recoveryFolder() === '';
  const wasUncounted = context.state.seriesSizes.isEmpty();
  const strays = [...store.list('files', context.catalog.recoveryFolder()), ...store.list('held')].filter(
    (path) => !isIndexed(context, path),
  );
  // A file that people put there comes last, so that it never displaces one of ours.
  strays.sort((a, b) => Number(!checksumInName(a)) - Number(!checksumInName(b)));
  const setAsideFiles = new Map<string, string>();
  const damaged: Identity[] = [];
  for (const [i, path] of strays.entries()) {
    task.signal.throwIfAborted();
    const reason = await reindex(context, path, damaged);
    if (reason) setAsideFiles.set(path, reason);
    task.progress(i + 1, strays.length);
  }
  context.catalog.db.transaction(() => {
    for (const uid of context.state.copies.purgedUids()) reconcilePurged(context, uid);
  });
  markDamaged(context, damaged);
  if (isRebuild) markShrunken(context);
  if (isRebuild || wasUncounted) context.state.seriesSizes.recount(context.catalog);
  context.isRecovered = true;
  context.catalog.advanceRecoveryFolder();
  return setAsideFiles;
}

/** Puts right whatever a crash or power cut left half done. With a new index, this rebuilds it. */
export async function recover(context: LibraryContext, task: Task): Promise<void> {
  const { store, observer } = context;
  await completePendingExchanges(context);
  for (const folder of ['incoming', 'scratch']) {
    for (const name of readdirSync(store.absolute(folder)))
      rmSync(store.absolute(`${folder}/${name}`), { recursive: true, force: true });
  }
  for (const [path, reason] of await indexStrays(context, task))
    observer.warn(`${path} could not be indexed. ${reason}`);
}
