import { setImmediate } from 'node:timers/promises';
import { outlineOf } from '#app/dicom/lost-letters';
import { openDicomFile } from '../base/files/dicom-file';
import type { LibraryContext } from './context';
import { describe, indexedKeywords, type Description } from './description';

const BATCH = 500;
/** The values of an object's flag. Until its reports are read, a study is listed as unread. */
const [ANY, REPORTS] = [1, 2];

async function firstOfEachSeries(
  { catalog, store }: LibraryContext,
  studyUid: string,
): Promise<Description[]> {
  const descriptions: Description[] = [];
  for (const [first] of Map.groupBy(
    catalog.instancesOfStudy(studyUid),
    ({ seriesUid }) => seriesUid,
  ).values()) {
    using file = await openDicomFile(store.absolute(first!.path)).catch(() => undefined);
    if (file) descriptions.push(describe(file));
  }
  return descriptions;
}

/** Reads again the text that format 1 may have indexed wrongly. Only letters outside ASCII can change. */
async function rereadText(context: LibraryContext, signal: AbortSignal): Promise<void> {
  for (const uid of context.catalog.studiesWithUnreadText()) {
    await setImmediate();
    if (signal.aborted) return;
    await context.exclusively(async () => {
      const { catalog, observer } = context;
      const study = catalog.study(uid);
      const descriptions = await firstOfEachSeries(context, uid);
      if (!study || descriptions.length === 0) return;
      const values = indexedKeywords.study.flatMap((keyword) => {
        const read = descriptions.map((one) => one.study[keyword]);
        const same = read.find((value) => outlineOf(value) === outlineOf(study[keyword]));
        return same ? [[keyword, same] as const] : [];
      });
      catalog.db.transaction(() => {
        catalog.revise(uid, Object.fromEntries(values));
        for (const { series } of descriptions) catalog.reviseSeries(series);
        catalog.setTextInDoubt(
          uid,
          descriptions.some(({ textInDoubt }) => textInDoubt),
        );
      });
      observer.studyChanged(uid);
    });
  }
}

/** Reads again what the index works out from an object: where its frames lie, its marks and its ranks. */
async function rereadObjects(context: LibraryContext, urgency: number, signal: AbortSignal): Promise<void> {
  const { store, observer } = context;
  for (let after = 0; !signal.aborted;) {
    const batch = context.catalog.staleInstances(urgency, after, BATCH);
    if (batch.length === 0) return;
    const changed = new Set<string>();
    for (const { id, path, studyUid } of batch) {
      after = id;
      await setImmediate();
      using file = await openDicomFile(store.absolute(path)).catch(() => undefined);
      if (signal.aborted) return;
      if (file && context.catalog.refreshInstance(path, describe(file))) changed.add(studyUid);
    }
    for (const studyUid of changed) observer.studyChanged(studyUid);
  }
}

/**
 * Fills in the index values that migrations have flagged, since only the files can give them. Each flag is cleared as
 * its file is read. What is purged or cannot be read now is left for a later start.
 */
export async function reindexFlagged(context: LibraryContext, signal: AbortSignal): Promise<void> {
  await rereadObjects(context, REPORTS, signal);
  if (!signal.aborted) await rereadText(context, signal);
  await rereadObjects(context, ANY, signal);
}
