import { recordedEdits, type Change } from '#app/dicom/change-records';
import { valuesInNamedSet, type NamedSet } from '#app/dicom/name-character-set';
import type { Chunks } from './chunks';
import type { OpenDicomFile } from './dicom-file';
import { rewriteFile } from './rewrite-file';

/** A copy whose text reads correctly in the chosen character set, with the change recorded. */
export function copyInCharacterSet(
  file: OpenDicomFile,
  named: NamedSet,
  record: Pick<Change, 'reason' | 'author'>,
): Chunks | 'unconcerned' | 'unfit' {
  const values = valuesInNamedSet(file.dataSet, named);
  if (typeof values === 'string') return values;
  const source = file.meta?.string('SourceApplicationEntityTitle') ?? '';
  return rewriteFile(file, recordedEdits(file.dataSet, { ...record, values, at: new Date(), source }));
}
