import { randomUUID } from 'node:crypto';
import { createWriteStream, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import pMap from 'p-map';
import { RequestError } from '#app/base/errors';
import type { ImportReport } from '#app/contract/library';
import { warningFor, type Mark } from '#app/objects/identifying';
import { makePrivateFolder } from '#native/files/private';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { PRIVATE_FILE } from '../../base/files/durable';
import { explain } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import { chosenFile, locate, type Chosen, type Gathered } from '../../jobs/selection';
import type { NewItem } from '../../jobs/work';
import type { Library } from '../../library/library';
import { keepVersions } from '../../library/versions';
import type { Deidentifier } from './file';

/** Some are worked on while others wait for the disk. */
const AT_ONCE = 4;

interface Visitor {
  take(item: NewItem<Chosen>, bytes: AsyncIterable<Uint8Array>, file: OpenDicomFile): Promise<void>;
  failed(item: NewItem<Chosen>, reason: string): void;
  excluded(item: NewItem<Chosen>): void;
}

/** Returns a warning of what may still identify, or empty. */
async function visit(
  library: Library,
  { items }: Gathered,
  deidentifier: Deidentifier,
  task: Task,
  visitor: Visitor,
): Promise<string> {
  using _ = keepVersions(
    library.store,
    items.flatMap(({ data }) => data?.version?.path ?? []),
  );
  const marks: Mark[] = [];
  let done = 0;
  const work = async (item: Gathered['items'][number]): Promise<void> => {
    if (task.signal.aborted) return;
    try {
      if (!item.data) throw new Error(item.failure);
      using file = await openDicomFile(locate(library, item.data).path);
      const plan = deidentifier.plan(file);
      if (deidentifier.excludes(plan)) visitor.excluded(item);
      else {
        await visitor.take(item, deidentifier.bytesOf(file, plan), file);
        if (plan.mark) marks.push(plan.mark);
      }
    } catch (error) {
      visitor.failed(item, explain(error));
    }
    task.progress(++done, items.length);
  };
  await pMap(items, work, { concurrency: AT_ONCE });
  task.signal.throwIfAborted();
  return warningFor(marks);
}

/** Adds de-identified copies to the library. The originals are untouched, and those from outside stay outside. */
export async function copyDeidentified(
  library: Library,
  gathered: Gathered,
  deidentifier: Deidentifier,
  task: Task,
): Promise<ImportReport> {
  const keepsUids = deidentifier.profile.keepUids;
  try {
    if (keepsUids && gathered.items.some(({ data }) => data && !data.file))
      throw new RequestError(
        'usage',
        'This profile keeps UIDs, so its copies cannot stand beside their originals.',
      );
    using running = library.beginImport();
    const warning = await visit(library, gathered, deidentifier, task, {
      take: ({ label }, bytes) => running.add(label, bytes),
      failed: ({ label }, reason) => running.skip({ path: label, reason, failure: true, lost: true }),
      excluded: ({ label }) =>
        running.skip({ path: label, reason: 'You chose to leave out its kind.', failure: false }),
    });
    const report = running.finish();
    // A file that could not be read names no study, so each copy may be the one that lacks it.
    const lacking =
      report.skipped.some(({ failure }) => failure) ||
      gathered.studyUids.some((uid) => library.state.fault(uid, false));
    for (const studyUid of report.studyUids.filter((uid) => lacking && !library.state.fault(uid, true)))
      library.arrivals.missed(
        { studyUid, uid: `copy ${studyUid}` },
        'More may be: it was copied from something incomplete.',
      );
    return { ...report, ...(warning && { warning }) };
  } finally {
    if (gathered.spool) rmSync(gathered.spool, { recursive: true, force: true });
  }
}

/** A job's items as de-identified files in its spool, so that every attempt sends the same, and never an original. */
export async function spoolDeidentified(
  library: Library,
  gathered: Gathered,
  deidentifier: Deidentifier,
  task: Task,
): Promise<Gathered & { warning: string }> {
  const spool = gathered.spool!;
  const items: NewItem<Chosen>[] = [];
  try {
    makePrivateFolder(spool);
    const warning = await visit(library, gathered, deidentifier, task, {
      async take({ label }, bytes, original) {
        library.store.needSpace(statSync(original.path).size);
        const path = join(spool, randomUUID());
        await pipeline(bytes, createWriteStream(path, { mode: PRIVATE_FILE }));
        using file = await openDicomFile(path);
        const chosen = chosenFile(file);
        const data = chosen.mark ? chosen : { ...chosen, deidentifiedBy: deidentifier.profile.name };
        items.push({ key: data.sopInstanceUid, label, data });
      },
      failed: ({ key, label }, reason) =>
        items.push({ key, label, failure: `It could not be de-identified. ${reason}` }),
      excluded: () => undefined,
    });
    if (items.length === 0) throw new RequestError('failed', 'Everything that was chosen is left out.');
    return { items, spool, title: `De-identified: ${gathered.title}`, studyUids: [], warning };
  } catch (error) {
    rmSync(spool, { recursive: true, force: true });
    throw error;
  }
}
