import { join } from 'node:path';
import { localDateTime } from '#app/dicom/format';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { Catalog } from '#main/library/catalog';
import { describe } from '#main/library/description';
import { ctSlice } from '../support/objects';
import { temporaryFolder, viewbox } from '../support/viewbox';

const LAST_DAY = new Date(2025, 11, 31);
const STUDIES_A_DAY = 50;
const syllables =
  'an ber ca dor el fin gar ho is jo kel lu mar no ol per qui ros son ta ul ver wil ya zim'.split(' ');
const parts = ['Chest', 'Head', 'Abdomen and pelvis', 'Knee left', 'Lumbar spine', 'Chest 2 views', 'Hand'];
const modalities = ['CT', 'CT', 'CT', 'CR', 'CR', 'CR', 'MR', 'MR', 'US', 'MG'];

/** The same for every size, so that the small library is the latest tenth of the large one. */
export function studyNumber(n) {
  let seed = Math.imul(n + 1, 2654435761);
  const random = () => ((seed = Math.imul(seed ^ (seed >>> 15), 2246822519) + 374761393) >>> 0) / 2 ** 32;
  // Skewed, as real names are.
  const name = (length) =>
    Array.from({ length }, () => syllables[Math.floor(random() ** 2 * syllables.length)]).join('');
  const { date } = localDateTime(new Date(+LAST_DAY - Math.floor(n / STUDIES_A_DAY) * 86_400_000));
  return {
    PatientName: `${name(3)}^${name(2)}`,
    PatientID: String(10_000_000 + Math.floor(random() * 9e7)),
    AccessionNumber: `A${String(n).padStart(8, '0')}`,
    StudyDate: date,
    StudyTime: `${10 + (n % 12)}${10 + (n % 49)}00`,
    PatientBirthDate: localDateTime(new Date(1930, 0, 1 + Math.floor(random() * 30_000))).date,
    StudyDescription: `${parts[n % parts.length]} ${n % 3 ? 'without' : 'with'} contrast`,
    Modality: n % 500 === 7 ? 'NM' : modalities[Math.floor(random() * modalities.length)],
  };
}

/** A library in which only the index is filled: a search reads no file. */
export async function indexOf(size) {
  const root = temporaryFolder();
  await viewbox(root, 'list');
  const catalog = new Catalog(join(root, 'index.db'));
  const { study, series, instance, frames } = describe(parseFile(encodeFile(ctSlice(1))));
  catalog.db.transaction(() => {
    for (let n = size - 1; n >= 0; n--) {
      const { Modality, ...values } = studyNumber(n);
      const description = {
        study: { ...study, ...values, StudyInstanceUID: `2.25.${n}` },
        series: { ...series, Modality, SeriesInstanceUID: `2.25.${n}.1` },
        instance: { ...instance, SOPInstanceUID: `2.25.${n}.1.1` },
        frames,
        synthetic: true,
        // All but the last few days have been reported.
        report: n < 300 ? undefined : { stage: 'final', replaces: [] },
        priority: n % 40 === 3 ? 'stat' : undefined,
      };
      catalog.add(description, { path: `files/${n}`, size: 0, checksum: '' }, +LAST_DAY - n);
    }
  });
  catalog.db.close();
  return root;
}
