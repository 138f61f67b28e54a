import type { Reading } from '#app/contract/corrections/changes';
import { characterSetNames } from '#app/dicom/character-sets';
import type { Keyword } from '#app/dicom/dictionary';
import { valuesInNamedSet } from '#app/dicom/name-character-set';
import { openDicomFile } from '../../base/files/dicom-file';
import { shortValue } from '../../library/description';

/** How an object's words read in each character set that fits its bytes. */
export async function readingsOf(path: string): Promise<Reading[]> {
  using file = await openDicomFile(path);
  const { dataSet } = file;
  const present = dataSet.characterSet;
  const keywords = [
    'StudyDescription',
    'SeriesDescription',
    'ReferringPhysicianName',
    'InstitutionName',
  ] as const;
  return Object.keys(characterSetNames).flatMap((characterSet) => {
    dataSet.readAs(undefined);
    const values = valuesInNamedSet(dataSet, { characterSet, overrides: true });
    if (typeof values === 'string' && characterSet !== present) return [];
    const read = (keyword: Keyword): string =>
      (typeof values === 'string' ? undefined : values[keyword]) ?? shortValue(dataSet, keyword);
    const others = keywords.map(read).filter((text) => /\P{ASCII}/u.test(text));
    const isPresent =
      characterSet === present && (typeof values === 'string' || 'SpecificCharacterSet' in values);
    return { characterSet, patientName: read('PatientName'), others, isPresent };
  });
}
