import { constants, deflateRawSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { tagOf } from '#app/dicom/dictionary';
import { encodeDataSet, encodeHeader } from '#app/dicom/write-data-set';
import { encodeFile, encodeFileHeader } from '#app/dicom/write-file';
import { CT_IMAGE, ctSlice, range } from '../support/objects.ts';

const SYNTAX = '1.2.840.10008.1.2';
const EXPLICIT = { explicitVr: true, littleEndian: true };
const MIB = 2 ** 20;
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const be = (value, bytes) => value.toString(16).padStart(2 * bytes, '0');

/** The headers of a square 8-bit image, and a few bytes of data. `process` is the frame marker. */
export function jpeg(side, process) {
  const table = (id) => `ffc4 0014 ${id} 01${'00'.repeat(15)} 00`;
  const tables = process === 0xf7 ? '' : `ffdb 0043 00 ${'01'.repeat(64)} ${table('00')} ${table('10')}`;
  const scan = { 0xc0: '003f00', 0xc2: '000000', 0xc3: '010000', 0xf7: '000000' }[process];
  const frame = `ff${be(process, 1)} 000b 08 ${be(side, 2).repeat(2)} 01 011100`;
  return hex(`ffd8 ${frame} ${tables} ffda 0008 01 0100 ${scan} ${'00'.repeat(16)} ffd9`);
}

export function jpeg2000(side, tile = side) {
  const area = (size) => be(size, 4).repeat(2) + '00'.repeat(8);
  return hex(
    `ff4f ff51 0029 0000 ${area(side)} ${area(tile)} 0001 070101 ff52 000c 00 00 0001 00 00 04 04 00 01` +
      'ff5c 0004 40 40 ff90 000a 0000 0000000f 00 01 ff93 00 ffd9',
  );
}

/** A size header for a square image, default metadata, and a few bytes of data. */
function jpegXl(side) {
  const header = Buffer.alloc(32);
  header.writeBigUInt64LE(0b110n | (BigInt(side - 1) << 3n) | (1n << 33n) | (0b111n << 36n));
  return Buffer.concat([hex('ff0a'), header]);
}

const head = (n, suffix) =>
  encodeFileHeader({
    sopClassUid: CT_IMAGE,
    sopInstanceUid: `2.25.1.1.${n}`,
    transferSyntaxUid: SYNTAX + suffix,
  });
const before = (n, last, more = {}) =>
  encodeDataSet(
    Object.fromEntries(Object.entries(ctSlice(n, more)).filter(([key]) => tagOf(key) < tagOf(last))),
    EXPLICIT,
  );
const opening = (keyword, vr, length) => encodeHeader(tagOf(keyword), vr, length, EXPLICIT);
const block = (bytes) => deflateRawSync(bytes, { finishFlush: constants.Z_FULL_FLUSH });

/** A deflated file of `start`, `mebibytes` of `fill`, and `end`. */
const deflated = (n, start, fill, mebibytes, end = Buffer.alloc(0)) =>
  Buffer.concat([
    head(n, '.1.99'),
    block(Buffer.concat(start)),
    ...Array(mebibytes).fill(block(Buffer.alloc(MIB, fill))),
    deflateRawSync(end),
  ]);

function longValue(n, keyword, fill, mebibytes) {
  const after = Object.entries(ctSlice(n)).filter(([key]) => tagOf(key) > tagOf(keyword));
  const start = [before(n, keyword), opening(keyword, 'UN', mebibytes * MIB)];
  return deflated(n, start, fill, mebibytes, encodeDataSet(Object.fromEntries(after), EXPLICIT));
}

const items = (n, item, mebibytes) =>
  deflated(
    n,
    [before(n, 'ContentSequence'), opening('ContentSequence', 'SQ', 0xffffffff)],
    hex(item),
    mebibytes,
  );

function compressed(n, suffix, stream, side = 16) {
  const bits = { BitsAllocated: 8, BitsStored: 8, HighBit: 7 };
  return encodeFile(
    ctSlice(n, { ...bits, Rows: side, Columns: side, PixelData: { fragments: [stream] } }),
    SYNTAX + suffix,
  );
}

const zipOf = (count, bytes, extension) =>
  zipSync(Object.fromEntries(range(count).map((n) => [`${n}.${extension}`, bytes])));

function zipDeclaring(size) {
  const zip = Buffer.from(zipOf(1, new Uint8Array(8 * MIB), 'dcm'));
  zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24);
  return zip;
}

type Cases = Record<string, [make: (n: number) => Uint8Array, outcome: RegExp | 'shown']>;

/** Small files that ask for much, with the words that must refuse each on import. */
export const unreadable: Cases = {
  'nested.dcm': [
    (n) =>
      Buffer.concat([
        head(n, '.1'),
        Buffer.alloc(20 * 100_000, hex('400030a7 53510000 ffffffff feff00e0 ffffffff')),
      ]),
    /nest more than 64 deep/,
  ],
  'long-element.dcm': [
    (n) => Buffer.concat([head(n, '.1'), before(n, 'PixelData'), opening('PixelData', 'OW', 0xfffffff0)]),
    /truncated.*PixelData/,
  ],
  'deflate-bomb.dcm': [
    (n) => deflated(n, [before(n, 'PixelData'), opening('PixelData', 'OW', 0xfffffff0)], 1, 20_000),
    /inflates to more than 4 GiB/,
  ],
  'empty-items.dcm': [(n) => items(n, 'feff00e0 00000000', 31), /more than 4000000 elements/],
  'small-items.dcm': [
    (n) => items(n, 'feff00e0 08000000 08000001 53480000', 31),
    /more than 4000000 elements/,
  ],
  'long-uid.dcm': [(n) => longValue(n, 'SOPInstanceUID', '1\\', 400), /SOPInstanceUID/],
  'long-character-set.dcm': [(n) => longValue(n, 'SpecificCharacterSet', '\\', 400), /SpecificCharacterSet/],
  'declares-much.zip': [() => zipDeclaring(2 ** 32 - 2), /more than 200 times/],
  'declares-little.zip': [() => zipDeclaring(100), /longer than the 100 bytes/],
  'nested.zip': [
    () => range(6).reduce((bytes) => zipOf(1, bytes, 'zip'), new Uint8Array(9)),
    /inside 3 other/,
  ],
  // No one of these archives passes the limit, but together they hold 1.5 TB.
  'branching.zip': [() => zipOf(40, zipOf(40, zipDeclaring(900 * MIB), 'zip'), 'zip'), /more than 200 times/],
};

const GIANT = 30_000;

/** Those that parse, with the words that must refuse their picture. */
export const unshowable: Cases = {
  'rows-columns.dcm': [(n) => encodeFile(ctSlice(n, { Rows: 65_535, Columns: 65_535 })), /limit of 1 GiB/],
  'frames.dcm': [
    (n) => encodeFile(ctSlice(n, { Rows: 20_000, Columns: 20_000, NumberOfFrames: 2 ** 31 - 1 })),
    /pixel data is incomplete/,
  ],
  'long-rows.dcm': [(n) => longValue(n, 'Rows', 1, 400), /Rows/],
  'many-windows.dcm': [(n) => longValue(n, 'WindowCenter', '\\', 60), /WindowCenter/],
  'jpeg-header.dcm': [(n) => compressed(n, '.4.50', jpeg(65_000, 0xc0)), /holds 65000 × 65000/],
  'jpeg-ls-header.dcm': [(n) => compressed(n, '.4.80', jpeg(65_000, 0xf7)), /holds 65000 × 65000/],
  'jpeg-2000-header.dcm': [(n) => compressed(n, '.4.90', jpeg2000(2 ** 30)), /holds 1073741824 × /],
  'jpeg-xl-header.dcm': [(n) => compressed(n, '.4.110', jpegXl(GIANT)), /30000 × 30000/],
  'rle-giant.dcm': [
    (n) => compressed(n, '.5', Buffer.concat([hex('01000000 40000000'), Buffer.alloc(64)]), GIANT),
    /too short/,
  ],
  'jpeg-giant.dcm': [(n) => compressed(n, '.4.50', jpeg(GIANT, 0xc0), GIANT), /too short/],
  'jpeg-progressive-giant.dcm': [(n) => compressed(n, '.4.55', jpeg(GIANT, 0xc2), GIANT), /too short/],
  'jpeg-lossless-giant.dcm': [(n) => compressed(n, '.4.70', jpeg(GIANT, 0xc3), GIANT), /too short/],
  'jpeg-ls-giant.dcm': [(n) => compressed(n, '.4.80', jpeg(GIANT, 0xf7), GIANT), /too short/],
  'jpeg-2000-giant.dcm': [(n) => compressed(n, '.4.90', jpeg2000(GIANT), GIANT), /JPEG 2000 pixel data/],
  'jpeg-2000-tiles.dcm': [(n) => compressed(n, '.4.90', jpeg2000(255, 1), 255), /1 of its 65025 tiles/],
  // These two are read only as far as their data goes.
  'lut.dcm': [
    (n) =>
      encodeFile(
        ctSlice(n, {
          VOILUTSequence: Array(5000).fill({ LUTDescriptor: [0, 0, 16], LUTData: hex('0000ffff') }),
        }),
      ),
    'shown',
  ],
  'overlay.dcm': [
    (n) =>
      encodeFile(
        ctSlice(n, {
          0x60000010: { vr: 'UL', value: 2 ** 32 - 1 },
          0x60000011: { vr: 'UL', value: 2 ** 32 - 1 },
          0x60000015: { vr: 'IS', value: 2 ** 31 - 1 },
          0x60003000: { vr: 'OW', value: hex('ffff') },
        }),
      ),
    'shown',
  ],
};
