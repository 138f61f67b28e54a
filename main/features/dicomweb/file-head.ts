import { constants, inflateRawSync } from 'node:zlib';
import { memorySource } from '#app/dicom/byte-source';
import { tagOf } from '#app/dicom/dictionary';
import { parseDataSet } from '#app/dicom/parse-data-set';
import { notedCharacterSet, readFileHeader, sniffEncoding } from '#app/dicom/parse-file';
import { EXPLICIT_BIG_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { ORDINARY_ELEMENTS } from '../../base/files/large-objects';

const FIRST_BYTES = 4096;
const MAX_HEAD_BYTES = 16 * 2 ** 20;

/** What the beginning of a Part 10 file says. A UID is empty if it was not found. */
export interface FileHead {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntaxUid: string;
  /** Looked for only if it is asked for. */
  studyUid: string;
  /** Noted by the Viewbox that it comes from. */
  assumedCharacterSet: string | undefined;
  /** Where the data set starts. */
  offset: number;
}

type LastKey = 'SOPInstanceUID' | 'StudyInstanceUID';

/** `isSure` is false where more bytes may tell more. Undefined if there is no file meta information. */
function parseHead(bytes: Uint8Array, last: LastKey): { head: FileHead; isSure: boolean } | undefined {
  let head: FileHead | undefined;
  try {
    const { meta, offset, deflated } = readFileHeader(memorySource(bytes));
    if (!meta) return undefined;
    head = {
      sopClassUid: meta.string('MediaStorageSOPClassUID'),
      sopInstanceUid: meta.string('MediaStorageSOPInstanceUID'),
      transferSyntaxUid: meta.string('TransferSyntaxUID'),
      studyUid: '',
      assumedCharacterSet: notedCharacterSet(meta),
      offset,
    };
    const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MAX_HEAD_BYTES };
    const source = memorySource(
      deflated ? inflateRawSync(bytes.subarray(offset), options) : bytes.subarray(offset),
    );
    const encoding = sniffEncoding(source, 0, head.transferSyntaxUid !== EXPLICIT_BIG_ENDIAN);
    const dataSet = parseDataSet(source, encoding, {
      lastTag: tagOf(last),
      maxElements: ORDINARY_ELEMENTS * 4,
    });
    // The data set outranks the header, which editors often leave as it was.
    head.sopClassUid = dataSet.string('SOPClassUID') || head.sopClassUid;
    head.sopInstanceUid = dataSet.string('SOPInstanceUID') || head.sopInstanceUid;
    head.studyUid = dataSet.string('StudyInstanceUID');
    return { head, isSure: dataSet.has(last) };
  } catch {
    return head && { head, isSure: false };
  }
}

/** Reads a file as far as its UIDs. `dataSet` is all that follows its header. Undefined if it is no Part 10 file. */
export async function readHead(
  file: AsyncIterable<Uint8Array>,
  last: LastKey,
): Promise<(FileHead & { dataSet: AsyncIterable<Uint8Array> }) | undefined> {
  const source = file[Symbol.asyncIterator]();
  const chunks: Uint8Array[] = [];
  let [length, ended] = [0, false];
  for (let wanted = FIRST_BYTES; ; wanted *= 4) {
    while (length < wanted && !ended) {
      const next = await source.next();
      if (next.done) ended = true;
      else length += chunks[chunks.push(next.value) - 1]!.length;
    }
    const bytes = Buffer.concat(chunks.splice(0));
    chunks.push(bytes);
    const parsed = parseHead(bytes.subarray(0, wanted), last);
    if (!parsed?.isSure && wanted < MAX_HEAD_BYTES && (!ended || wanted < length)) continue;
    if (!parsed) return undefined;
    const dataSet = async function* (): AsyncGenerator<Uint8Array> {
      yield bytes.subarray(parsed.head.offset);
      for (let next = await source.next(); !next.done; next = await source.next()) yield next.value;
    };
    return { ...parsed.head, dataSet: dataSet() };
  }
}
