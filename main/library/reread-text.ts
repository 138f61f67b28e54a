import { outlineOf } from '#app/dicom/lost-letters';
import { openDicomFile } from '../base/files/dicom-file';
import type { LibraryContext } from './context';
import { describe, indexedKeywords, type Description } from './description';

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
export async function rereadText(context: LibraryContext, signal: AbortSignal): Promise<void> {
  for (const uid of context.catalog.studiesWithUnreadText()) {
    await new Promise(setImmediate);
    if (signal.aborted) return;
    await context.exclusively(async () => {
      const { catalog, observer } = context;
      const study = catalog.study(uid);
      const descriptions = await firstOfEachSeries(context, uid);
      // A purged study is read when it is back.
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
