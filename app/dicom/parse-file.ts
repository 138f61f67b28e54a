import { memorySource, viewOf, type ByteSource } from './byte-source';
import type { DataSet } from './data-set';
import { decodeAscii } from './decode-text';
import { lookUp } from './dictionary';
import { DamagedDicomError, NotDicomError } from './errors';
import { CHARACTER_SET_NOTE_UID } from './identity';
import { parseDataSet } from './parse-data-set';
import {
  EXPLICIT_BIG_ENDIAN,
  EXPLICIT_LITTLE_ENDIAN,
  findTransferSyntax,
  IMPLICIT_LITTLE_ENDIAN,
} from './transfer-syntaxes';
import type { Encoding } from './transfer-syntaxes';
import { vrFromCode } from './vr';

export const PREAMBLE_LENGTH = 128;

export interface FileHeader {
  /** Absent for a bare data set. */
  meta: DataSet | undefined;
  /** Where the data set starts in the file. */
  offset: number;
  deflated: boolean;
}

export interface DicomFile {
  meta: DataSet | undefined;
  /** How the data set is really encoded, where that differs from what the header says. */
  transferSyntaxUid: string;
  dataSet: DataSet;
}

function hasMagic(source: ByteSource, offset: number): boolean {
  return source.length >= offset + 4 && decodeAscii(source.read(offset, 4)) === 'DICM';
}

/** The encoding that the element at `offset` appears to be in. */
export function sniffEncoding(source: ByteSource, offset: number, declaredLittleEndian = true): Encoding {
  if (offset + 8 > source.length) return { explicitVr: true, littleEndian: true };
  const view = viewOf(source.read(offset, 8));
  const explicitVr = vrFromCode(view.getUint16(4)) !== undefined;
  if (!explicitVr) return { explicitVr, littleEndian: true };
  // Nearly every data set starts with a low group, which only one byte order can give.
  const [little, big] = [view.getUint16(0, true), view.getUint16(0, false)];
  return {
    explicitVr,
    littleEndian: little !== big && Math.min(little, big) <= 0x10 ? little < big : declaredLittleEndian,
  };
}

/** Without the magic word, a file is DICOM only if it opens with a short, known element of a leading group. */
function opensLikeDataSet(source: ByteSource, offset: number): boolean {
  if (offset + 8 > source.length) return false;
  const { explicitVr, littleEndian } = sniffEncoding(source, offset);
  const view = viewOf(source.read(offset, 8));
  const [group, element] = [view.getUint16(0, littleEndian), view.getUint16(2, littleEndian)];
  const length = explicitVr ? view.getUint16(6, littleEndian) : view.getUint32(4, littleEndian);
  if (![0x0000, 0x0002, 0x0004, 0x0008].includes(group)) return false;
  if (element === 0) return length === 4;
  return group !== 0 && lookUp(group * 0x10000 + element) !== undefined && length <= 256;
}

function findStart(source: ByteSource): number {
  if (hasMagic(source, PREAMBLE_LENGTH)) return PREAMBLE_LENGTH + 4;
  if (hasMagic(source, 0)) return 4;
  const start = [0, PREAMBLE_LENGTH, PREAMBLE_LENGTH + 4].find((offset) => opensLikeDataSet(source, offset));
  if (start === undefined) throw new NotDicomError();
  return start;
}

export function readFileHeader(source: ByteSource): FileHeader {
  const start = findStart(source);
  const encoding = { ...sniffEncoding(source, start), littleEndian: true };
  const meta = parseDataSet(source, encoding, { offset: start, onlyGroup: 0x0002 });
  const last = meta.elements.at(-1);
  if (!last) return { meta: undefined, offset: start, deflated: false };
  return {
    meta,
    offset: last.end,
    deflated: findTransferSyntax(meta.string('TransferSyntaxUID'))?.deflated ?? false,
  };
}

/** The character set that was noted, when the file arrived, for text that declares none. */
export function notedCharacterSet(meta: DataSet | undefined): string | undefined {
  if (meta?.string('PrivateInformationCreatorUID') !== CHARACTER_SET_NOTE_UID) return undefined;
  return meta.string('PrivateInformation') || undefined;
}

/** `inflated` is the data set of a deflated file, which the caller has expanded. */
export function readFileBody(
  source: ByteSource,
  header: FileHeader,
  inflated?: ByteSource,
  maxElements?: number,
): DicomFile {
  const [body, offset] = inflated ? [inflated, 0] : [source, header.offset];
  const declared = header.meta?.string('TransferSyntaxUID') ?? '';
  const encoding = sniffEncoding(body, offset, declared !== EXPLICIT_BIG_ENDIAN);
  const dataSet = parseDataSet(body, encoding, {
    offset,
    maxElements,
    undeclaredCharacterSet: notedCharacterSet(header.meta),
  });
  if (dataSet.elements.length === 0)
    throw new DamagedDicomError('It is truncated: it has a header but no data set.');

  const uncompressed = ['', IMPLICIT_LITTLE_ENDIAN, EXPLICIT_LITTLE_ENDIAN, EXPLICIT_BIG_ENDIAN];
  const found = !encoding.littleEndian
    ? EXPLICIT_BIG_ENDIAN
    : encoding.explicitVr
      ? EXPLICIT_LITTLE_ENDIAN
      : IMPLICIT_LITTLE_ENDIAN;
  return {
    meta: header.meta,
    transferSyntaxUid: uncompressed.includes(declared) ? found : declared,
    dataSet,
  };
}

/** Parses a file held in memory. `inflate` expands a raw deflate stream, for files in that syntax. */
export function parseFile(bytes: Uint8Array, inflate?: (deflated: Uint8Array) => Uint8Array): DicomFile {
  const source = memorySource(bytes);
  const header = readFileHeader(source);
  if (!header.deflated) return readFileBody(source, header);
  if (!inflate) throw new Error('A deflated file needs an inflate function.');
  return readFileBody(source, header, memorySource(inflate(bytes.subarray(header.offset))));
}
