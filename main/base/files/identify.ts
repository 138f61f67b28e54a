import { memorySource } from '#app/dicom/byte-source';
import { tagOf } from '#app/dicom/dictionary';
import { parseDataSet } from '#app/dicom/parse-data-set';
import { readFileHeader, sniffEncoding } from '#app/dicom/parse-file';
import { FileSource } from './dicom-file';

/** Enough to reach the UIDs of nearly any object. */
const HEAD_BYTES = 256 * 1024;

export interface Identity {
  studyUid: string;
  uid: string;
}

/** Whose a truncated or damaged object is, if its first bytes say. */
export function identifyHead(head: Uint8Array): Identity | undefined {
  try {
    const source = memorySource(head);
    const { offset } = readFileHeader(source);
    const dataSet = parseDataSet(source, sniffEncoding(source, offset), {
      offset,
      lastTag: tagOf('StudyInstanceUID'),
    });
    const [studyUid, uid] = [dataSet.string('StudyInstanceUID'), dataSet.string('SOPInstanceUID')];
    return [studyUid, uid].every((text) => text !== '' && text.length <= 200) ? { studyUid, uid } : undefined;
  } catch {
    return undefined;
  }
}

export function identifyFile(path: string): Identity | undefined {
  try {
    using source = new FileSource(path);
    return identifyHead(source.read(0, Math.min(HEAD_BYTES, source.length)));
  } catch {
    return undefined;
  }
}
