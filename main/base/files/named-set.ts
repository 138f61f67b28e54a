import { recordedEdits, type Change } from '#app/dicom/change-records';
import { readInNamedSet } from '#app/dicom/character-sets';
import { IMPLEMENTATION_CLASS_UID } from '#app/dicom/identity';
import type { Chunks } from './chunks';
import type { OpenDicomFile } from './dicom-file';
import { rewriteFile } from './rewrite-file';

/**
 * A copy that declares the character set, with its text as the same bytes, so that a wrong choice can be made good.
 * `file` reads in that set from then on. What Viewbox made declares the set that it is in.
 */
export function declaring(
  file: OpenDicomFile,
  characterSet: string,
  record: Pick<Change, 'reason' | 'author'>,
): Chunks | 'unconcerned' | 'unfit' {
  const { dataSet, meta } = file;
  if (dataSet.string('InstanceCreatorUID') === IMPLEMENTATION_CLASS_UID) return 'unconcerned';
  const outcome = readInNamedSet(dataSet, characterSet);
  if (outcome !== 'changed') return outcome;
  const source = meta?.string('SourceApplicationEntityTitle') ?? '';
  const values = { SpecificCharacterSet: characterSet };
  return rewriteFile(file, recordedEdits(dataSet, { ...record, values, at: new Date(), source }));
}
