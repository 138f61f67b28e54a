import { openDicomFile } from '../base/files/dicom-file';
import type { Amendment } from './amendment';
import type { StoredFile } from './catalog';
import { describe, indexedKeywords, type Description } from './description';
import type { FileStore } from './file-store';

/** What the index must learn of a study and series when an object gives way to a corrected copy of itself. */
export async function revisionBy(store: FileStore, old: StoredFile, next: Description): Promise<Amendment> {
  using file = await openDicomFile(store.absolute(old.path)).catch(() => undefined);
  if (!file) return {};
  const { study, series } = describe(file);
  const changed = indexedKeywords.study.filter((key) => next.study[key] && next.study[key] !== study[key]);
  const values = Object.fromEntries(changed.map((keyword) => [keyword, next.study[keyword]]));
  return {
    ...(changed.length > 0 && { studies: [[next.study.StudyInstanceUID, values]] }),
    ...(indexedKeywords.series.some((key) => next.series[key] !== series[key]) && { series: next.series }),
  };
}
