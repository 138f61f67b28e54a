import { counted } from '#app/base/counted';
import type { Identity } from '../base/files/identify';
import { unlessFull } from '../base/files/system-errors';
import type { LibraryContext } from './context';
import type { Description } from './description';

/** Marks the study of an image that ends before its pixels, until a whole copy is stored. */
export function markIfCutOff({ state }: LibraryContext, { study, instance, isCutOff }: Description): void {
  // The bare UID's mark is cleared by any copy, even another that is cut off.
  const key = `pixels ${instance.SOPInstanceUID}`;
  const message = 'Its file ends before its pixels; send or import it again.';
  unlessFull(() =>
    isCutOff ? state.addShortfall(study.StudyInstanceUID, key, message) : state.instanceArrived(key),
  );
}

/** Marks the studies of files that were set aside, as far as their first bytes say whose they were. */
export function markDamaged({ state, catalog }: LibraryContext, damaged: readonly Identity[]): void {
  for (const { studyUid, uid } of damaged) if (!catalog.instance(uid)) state.addLoss(studyUid, uid);
}

/** After a rebuild of the index, marks each study that has fewer objects than it had. */
export function markShrunken({ state, catalog, observer }: LibraryContext): void {
  const short = Map.groupBy(state.seriesSizes.shortSeries(catalog), ({ studyUid }) => studyUid);
  for (const [studyUid, series] of short) {
    if (state.copies.isPurged(studyUid)) continue;
    const lost = series.reduce((sum, { size }) => sum + size, 0);
    const count = counted(lost, 'object');
    if (!catalog.study(studyUid))
      observer.warn(`Every file of the study ${studyUid} is lost or damaged (${count}).`);
    if (state.lossCount(studyUid) >= lost) continue;
    const message = `The files of ${count} were lost when the index was rebuilt; send or import the study again.`;
    for (const { seriesUid } of series) state.transferStarted(studyUid, seriesUid, message);
  }
}
