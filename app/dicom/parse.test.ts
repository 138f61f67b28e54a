import { deflateRawSync, inflateRawSync } from 'node:zlib';
import dicomParser from 'dicom-parser';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memorySource } from './byte-source';
import { MAX_TEXT_BYTES, MAX_VALUES } from './data-set';
import { tagOf } from './dictionary';
import { DamagedDicomError, NotDicomError } from './errors';
import { MAX_ELEMENTS, MAX_NESTING, parseDataSet } from './parse-data-set';
import { parseFile } from './parse-file';
import { ascii, BIG, EXPLICIT, hex, IMPLICIT, join } from './testing/bytes';
import {
  DEFLATED_LITTLE_ENDIAN,
  EXPLICIT_BIG_ENDIAN,
  EXPLICIT_LITTLE_ENDIAN,
  IMPLICIT_LITTLE_ENDIAN,
} from './transfer-syntaxes';
import { encodeDataSet } from './write-data-set';
import { encodeFile, encodeFileHeader } from './write-file';

const parse = (bytes, encoding) => parseDataSet(memorySource(bytes), encoding);
const header = (transferSyntaxUid) =>
  encodeFileHeader({ sopClassUid: '1.2', sopInstanceUid: '1.3', transferSyntaxUid });
const sample = {
  SOPInstanceUID: '1.3',
  PatientName: 'Test^Alpha',
  Rows: 2,
  PixelData: Uint8Array.of(1, 2, 3, 4),
};
const syntaxes = [
  [IMPLICIT_LITTLE_ENDIAN, IMPLICIT],
  [EXPLICIT_LITTLE_ENDIAN, EXPLICIT],
  [EXPLICIT_BIG_ENDIAN, BIG],
];

const word = fc.stringMatching(/^[A-Za-z0-9]([A-Za-z0-9 ]{0,12}[A-Za-z0-9])?$/);
const { attributes } = fc.letrec((tie) => ({
  attributes: fc.record(
    {
      Modality: fc.constantFrom('CT', 'MR', ''),
      PatientName: word,
      Rows: fc.integer({ min: 0, max: 65535 }),
      ReferencePixelX0: fc.integer(),
      PixelSpacing: fc.array(
        fc.integer({ min: -9999, max: 9999 }).map((n) => n / 8),
        { minLength: 1, maxLength: 3 },
      ),
      PhysicalDeltaX: fc.double({ noNaN: true, noDefaultInfinity: true }),
      ContentSequence: fc.oneof(
        { maxDepth: 3 },
        fc.constant([]),
        fc.array(tie('attributes'), { maxLength: 2 }),
      ),
    },
    { requiredKeys: ['Modality'] },
  ),
}));

function readBack(dataSet, like) {
  const read = (keyword, value) => {
    if (keyword === 'ContentSequence')
      return dataSet.items(keyword).map((item, i) => readBack(item, value[i]));
    return typeof value === 'string'
      ? dataSet.string(keyword)
      : Array.isArray(value)
        ? dataSet.numbers(keyword)
        : dataSet.number(keyword);
  };
  return Object.fromEntries(Object.entries(like).map(([keyword, value]) => [keyword, read(keyword, value)]));
}

function readEverything(dataSet) {
  for (const { tag } of dataSet.elements) {
    dataSet.strings(tag);
    dataSet.numbers(tag);
    dataSet.items(tag).forEach(readEverything);
  }
}

describe('properties', () => {
  const seeded = { seed: 20240131, numRuns: 400 };

  test('what is written is read back, and dicom-parser finds the same elements', () => {
    const property = fc.property(attributes, fc.constantFrom(...syntaxes), (written, [syntax]) => {
      const bytes = encodeFile(written, syntax);
      const { dataSet } = parseFile(bytes);
      expect(readBack(dataSet, written)).toEqual({ ...written });
      const theirs = dicomParser.parseDicom(bytes).elements;
      for (const { tag, offset, length } of dataSet.elements) {
        expect(theirs[`x${tag.toString(16).padStart(8, '0')}`]).toMatchObject({ dataOffset: offset, length });
      }
    });
    fc.assert(property, seeded);
  });

  test('a file cut anywhere inside an element is refused', () => {
    const property = fc.property(
      attributes,
      fc.constantFrom(...syntaxes),
      fc.nat(),
      (written, [syntax], n) => {
        const bytes = encodeFile({ ...written, PixelData: Uint8Array.of(1, 2, 3, 4) }, syntax);
        const { elements } = parseFile(bytes).dataSet;
        const { start, end } = elements[n % elements.length];
        // A single zero byte is what padding looks like.
        expect(() => parseFile(bytes.subarray(0, start + 2 + (n % (end - start - 2))))).toThrow(/truncated/);
      },
    );
    fc.assert(property, seeded);
  });

  test('mangled bytes are parsed or refused, and never raise anything else', () => {
    const mutations = fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 0xff, 0xfe, 0xe0), fc.nat(255))),
      { maxLength: 12 },
    );
    const property = fc.property(
      attributes,
      fc.constantFrom(...syntaxes),
      mutations,
      (written, [syntax], changes) => {
        const bytes = encodeFile(written, syntax);
        for (const [at, value] of changes) bytes[128 + (at % (bytes.length - 128))] = value;
        try {
          readEverything(parseFile(bytes).dataSet);
        } catch (error) {
          expect(error).toSatisfy((one) => one instanceof DamagedDicomError || one instanceof NotDicomError);
        }
      },
    );
    fc.assert(property, { ...seeded, numRuns: 3000 });
  });
});

describe('odd files', () => {
  test.each(syntaxes)('a bare data set in %s is recognized', (syntax, encoding) => {
    const file = parseFile(encodeDataSet(sample, encoding));
    expect([file.transferSyntaxUid, file.dataSet.number('Rows')]).toEqual([syntax, 2]);
  });

  test.each([128, 132])('a file without its first %i bytes opens', (cut) => {
    expect(parseFile(encodeFile(sample).subarray(cut)).dataSet.string('PatientName')).toBe('Test^Alpha');
  });

  test.each([
    [EXPLICIT_LITTLE_ENDIAN, IMPLICIT, IMPLICIT_LITTLE_ENDIAN],
    [IMPLICIT_LITTLE_ENDIAN, EXPLICIT, EXPLICIT_LITTLE_ENDIAN],
    ['', BIG, EXPLICIT_BIG_ENDIAN],
  ])('a data set labelled "%s" is read as it really is', (label, encoding, real) => {
    const file = parseFile(join(header(label), encodeDataSet(sample, encoding)));
    expect([file.transferSyntaxUid, file.dataSet.number('Rows')]).toEqual([real, 2]);
  });

  test('a deflated file opens', () => {
    const bytes = join(header(DEFLATED_LITTLE_ENDIAN), deflateRawSync(encodeDataSet(sample, EXPLICIT)));
    expect(parseFile(bytes, inflateRawSync).dataSet.number('Rows')).toBe(2);
  });

  test('UN values take their standard VR, and are little endian even in a big-endian file', () => {
    const item = encodeDataSet({ CodeValue: 'AB' }, IMPLICIT);
    const bytes = encodeDataSet(
      {
        Rows: { vr: 'UN', value: hex('0201') },
        ContentSequence: { vr: 'UN', value: join(hex('feff00e0 0a000000'), item) },
      },
      BIG,
    );
    expect(parse(bytes, BIG).number('Rows')).toBe(258);
    expect(parse(bytes, BIG).item('ContentSequence').string('CodeValue')).toBe('AB');
  });

  test.each([IMPLICIT, EXPLICIT])('a UN sequence of undefined length opens', (encoding) => {
    const items = join(
      hex('feff00e0 ffffffff'),
      encodeDataSet({ CodeValue: 'AB' }, encoding),
      hex('feff0de0 00000000 feffdde0 00000000'),
    );
    const dataSet = parse(
      join(hex('09000110 554e0000 ffffffff'), items, encodeDataSet({ Rows: 7 }, EXPLICIT)),
      EXPLICIT,
    );
    expect([dataSet.item(0x00091001).string('CodeValue'), dataSet.number('Rows')]).toEqual(['AB', 7]);
  });

  test('a private element that only starts like a sequence is skipped by its length', () => {
    const value = join(hex('feff00e0 08000000'), ascii('ABCDEFGH'));
    const dataSet = parse(
      encodeDataSet({ ...sample, 0x00290010: 'ACME', 0x00291001: value }, IMPLICIT),
      IMPLICIT,
    );
    expect(dataSet.bytes(0x00291001)).toEqual(value);
    expect(dataSet.bytes('PixelData')).toEqual(sample.PixelData);
  });

  test('odd lengths, an implicit element among explicit ones, and trailing bytes are accepted', () => {
    const bytes = join(
      hex('10001000 504e 0300'),
      ascii('A^B'),
      hex('28001000 02000000 0900'),
      encodeDataSet({ PixelData: hex('0102') }, EXPLICIT),
      hex('0d0a1a'),
    );
    expect([parse(bytes, EXPLICIT).string('PatientName'), parse(bytes, EXPLICIT).number('Rows')]).toEqual([
      'A^B',
      9,
    ]);
  });

  test('padding follows the sign of the pixels where the VR is implicit', () => {
    const bytes = encodeDataSet({ PixelRepresentation: 1, PixelPaddingValue: -2000 }, IMPLICIT);
    expect(parse(bytes, IMPLICIT).number('PixelPaddingValue')).toBe(-2000);
  });

  test('a number that is empty or malformed is never 0', () => {
    const dataSet = parse(
      encodeDataSet({ PixelSpacing: ascii(' 0,5\\\\1.2.3\\0x10'), RescaleSlope: '' }, EXPLICIT),
      EXPLICIT,
    );
    expect(dataSet.numbers('PixelSpacing')).toEqual([0.5, NaN, NaN, NaN]);
    expect(dataSet.number('RescaleSlope')).toBeUndefined();
  });

  test.each([
    new Uint8Array(0),
    new Uint8Array(4096),
    ascii('Dear colleague,\n'.repeat(40)),
    hex('89504e470d0a1a0a'.repeat(40)),
  ])('foreign bytes are not DICOM', (bytes) => {
    expect(() => parseFile(bytes)).toThrow(NotDicomError);
  });
});

describe('limits', () => {
  test('nesting', () => {
    const nested = (depth) => (depth === 0 ? { Rows: 1 } : { ContentSequence: [nested(depth - 1)] });
    expect(parse(encodeDataSet(nested(MAX_NESTING), EXPLICIT), EXPLICIT).element('ContentSequence').tag).toBe(
      tagOf('ContentSequence'),
    );
    expect(() => parse(encodeDataSet(nested(MAX_NESTING + 1), EXPLICIT), EXPLICIT)).toThrow(
      /nest more than 64/,
    );
  });

  test('a declared length is never allocated', () => {
    expect(() => parse(hex('e07f1000 4f570000 f0ffffff 0000'), EXPLICIT)).toThrow(/truncated.*PixelData/);
  });

  test('a value too long to hold as text or numbers is named, and is still there as bytes', () => {
    const holding = (keyword, length, fill) =>
      parse(encodeDataSet({ [keyword]: Buffer.alloc(length, fill) }, IMPLICIT), IMPLICIT);
    expect(() => holding('TextValue', MAX_TEXT_BYTES + 2, 'a').string('TextValue')).toThrow(
      /TextValue is longer than 64 MiB/,
    );
    expect(() => holding('WindowCenter', MAX_VALUES, '\\').number('WindowCenter')).toThrow(
      /WindowCenter has more than 4000000 values/,
    );
    expect(() => holding('SpecificCharacterSet', 70_000, '\\').characterSet).toThrow(
      /SpecificCharacterSet is longer/,
    );
    const rows = holding('Rows', 2 * MAX_VALUES + 2, 1);
    expect(() => rows.number('Rows')).toThrow(/Rows has more than/);
    expect(rows.bytes('Rows').length).toBe(2 * MAX_VALUES + 2);
  });

  test.each([0, 20])('of two elements with one tag the first counts, with %i others between', (count) => {
    const others = Array.from({ length: count }, (_, i) => hex(`2900${(16 + i).toString(16)}10 00000000`));
    const bytes = join(hex('28001000 02000000 0100'), ...others, hex('28001000 02000000 0200'));
    expect(parse(bytes, IMPLICIT).number('Rows')).toBe(1);
  });

  test('the number of elements', () => {
    const fragments = Buffer.alloc((MAX_ELEMENTS + 1) * 8, hex('feff00e0 00000000'));
    expect(() => parse(join(hex('e07f1000 4f420000 ffffffff'), fragments), EXPLICIT)).toThrow(
      /more than 4000000 elements/,
    );
  });
});

test.each([
  ['implicit', '12006400 04000000', IMPLICIT],
  ['explicit', '12006400 53510000 04000000', EXPLICIT],
])('text of a sound length in place of a sequence is kept as bytes, in %s VR', (_, opening, encoding) => {
  const dataSet = parse(join(hex(opening), ascii('Text'), encodeDataSet({ Rows: 2 }, encoding)), encoding);
  expect(dataSet.element('DeidentificationMethodCodeSequence')).toMatchObject({ vr: 'UN', length: 4 });
  expect(dataSet.number('Rows')).toBe(2);
});
