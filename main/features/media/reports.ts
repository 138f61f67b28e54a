import type { DataSet } from '#app/dicom/data-set';
import { findStorageClass } from '#app/dicom/sop-classes';
import { SECTOR } from '#app/discs/iso-layout';
import { reportPage } from '#app/features/media/report-page';
import { ENCAPSULATED_PDF, readPdf } from '#app/objects/pdf/pdf';
import { explain } from '../../base/files/system-errors';
import type { Extra } from './extra';

/** Escaping makes a character at most five, and the rest of an item shrinks. */
const PAGE_GROWTH = 5;

const isStructured = (sopClassUid: string): boolean => findStorageClass(sopClassUid)?.kind === 'report';

export function readableForm(dataSet: DataSet): 'PDF' | 'HTM' | undefined {
  const sopClassUid = dataSet.string('SOPClassUID');
  return sopClassUid === ENCAPSULATED_PDF ? 'PDF' : isStructured(sopClassUid) ? 'HTM' : undefined;
}

export const readableCopy = (dataSet: DataSet): Uint8Array =>
  readableForm(dataSet) === 'PDF' ? readPdf(dataSet) : Buffer.from(reportPage(dataSet));

/** Each PDF as itself, and each structured report as a web page, in the folder REPORTS. */
export const reportsExtra: Extra = {
  fixedBytes: 0,
  estimate: ({ sopClassUid, bytes }) =>
    sopClassUid === ENCAPSULATED_PDF
      ? bytes + SECTOR
      : isStructured(sopClassUid)
        ? bytes * PAGE_GROWTH + SECTOR
        : 0,
  begin({ warn }) {
    let count = 0;
    return {
      add({ file: { dataSet }, fileId }) {
        const form = readableForm(dataSet);
        if (!form) return [];
        const path = ['REPORTS', `R${String(++count).padStart(7, '0')}.${form}`];
        try {
          return [{ path, content: readableCopy(dataSet) }];
        } catch (error) {
          warn(`The report in ${fileId.join('/')} has no copy in REPORTS. ${explain(error)}`);
          return [];
        }
      },
      finish: () => [],
    };
  },
};
