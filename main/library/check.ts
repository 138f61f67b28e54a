import type { CheckProblem, CheckReport } from '#app/contract/library';
import { checksumOf } from '../base/files/checksum';
import { codeOf, explain, isDamagedDatabase } from '../base/files/system-errors';
import type { Task } from '../base/task';
import type { StoredFile } from './catalog';
import type { LibraryContext } from './context';
import { isDatabaseSound, salvageDatabase } from './database';
import { heldBatches } from './held';
import { acceptLosses, databaseFiles, describeLoss, lossesIn, takeInventory } from './inventory';
import { INDEX_FILE } from './layout';
import { isIndexed } from './recovery';

const PAGE = 500;

/** A problem, with the library's own path and, for a file that was indexed, whose it was. */
export interface Finding extends Omit<CheckProblem, 'repaired'> {
  owner?: { studyUid: string; uid: string };
}

async function faultOf(
  { store }: LibraryContext,
  file: StoredFile,
): Promise<Pick<Finding, 'kind' | 'detail'> | undefined> {
  try {
    const intact = (await checksumOf(store.absolute(file.path))) === file.checksum;
    return intact ? undefined : { kind: 'altered', detail: 'It is no longer what was stored.' };
  } catch (error) {
    return codeOf(error) === 'ENOENT'
      ? { kind: 'missing', detail: 'The index lists it, but it is gone.' }
      : { kind: 'unreadable', detail: explain(error) };
  }
}

function* indexedFiles(context: LibraryContext): Generator<StoredFile & { studyUid: string; uid: string }> {
  for (
    let page = context.catalog.instancesAfter('', PAGE);
    page.length > 0;
    page = context.catalog.instancesAfter(page.at(-1)!.path, PAGE)
  )
    yield* page;
  for (const record of [...heldBatches(context.catalog).values()].flat())
    yield { ...record, uid: record.instanceUid };
}

/** Reads every file and compares it with the index. It changes nothing, and objects may arrive meanwhile. */
export async function inspect(
  context: LibraryContext,
  task: Task,
): Promise<{ checked: number; findings: Finding[] }> {
  const findings: Finding[] = [];
  let checked = 0;
  try {
    if (!isDatabaseSound(context.store.absolute(INDEX_FILE)))
      findings.push({ kind: 'index', path: INDEX_FILE, detail: 'The index is damaged.' });

    const total = context.catalog.counts().instances;
    for (const file of indexedFiles(context)) {
      task.signal.throwIfAborted();
      const fault = await faultOf(context, file);
      // It may have been deleted or replaced since the page was read.
      if (fault && (await context.exclusively(() => isIndexed(context, file.path))))
        findings.push({ ...fault, path: file.path, owner: file });
      task.progress(++checked, Math.max(total, checked));
    }
    await context.exclusively(() => {
      for (const path of [...context.store.list('files'), ...context.store.list('held')]) {
        if (!isIndexed(context, path))
          findings.push({ kind: 'unindexed', path, detail: 'The index does not list it.' });
      }
    });
  } catch (error) {
    if (!isDamagedDatabase(error)) throw error;
    if (findings[0]?.kind !== 'index')
      findings.unshift({ kind: 'index', path: INDEX_FILE, detail: 'The index is damaged.' });
  }
  return { checked, findings };
}

/** Checks the databases besides the index, and lists what has been lost of them and of the library's other files. */
export function inspectRecords({ store }: LibraryContext, repair: boolean): Finding[] {
  takeInventory(store.root);
  const damaged = databaseFiles.filter((name) => !isDatabaseSound(store.absolute(name)));
  if (repair) for (const name of damaged) salvageDatabase(store.absolute(name));
  const losses = lossesIn(store.root);
  const findings = [
    ...losses.map((loss): Finding => ({ kind: 'records', path: loss.file, detail: describeLoss(loss) })),
    ...damaged
      .filter((name) => !repair || !losses.some(({ file }) => file === name))
      .map((name): Finding => ({
        kind: 'records',
        path: name,
        detail: repair ? describeLoss({ file: name, lost: [], told: true }) : `${name} is damaged.`,
      })),
  ];
  if (repair) acceptLosses(store.root);
  return findings;
}

export function toReport(
  { store }: LibraryContext,
  checked: number,
  findings: readonly Finding[],
  repaired: boolean,
): CheckReport {
  const problems = findings.map(({ kind, path, detail }) => ({
    kind,
    path: store.absolute(path),
    detail,
    repaired: repaired && kind !== 'unreadable',
  }));
  return { checked, problems };
}
