import { expect, test } from 'vitest';
import { memorySource } from './byte-source';
import { readChanges, recordedEdits } from './change-records';
import { tagOf } from './dictionary';
import { parseDataSet } from './parse-data-set';
import { rewriteDataSet } from './rewrite';
import { ascii, BIG, EXPLICIT, hex, IMPLICIT, join } from './testing/bytes';
import { encodeDataSet } from './write-data-set';

const parse = (bytes, encoding = EXPLICIT) => parseDataSet(memorySource(bytes), encoding);
const bytesOf = (dataSet, { start, end }) => dataSet.source.read(start, end - start);

function change(dataSet, values) {
  const edits = recordedEdits(dataSet, {
    values,
    reason: 'CORRECT',
    at: new Date(2024, 0, 31, 10, 15),
    source: 'SCANNER\x13',
  });
  const pieces = rewriteDataSet(dataSet, edits).map((piece) =>
    piece instanceof Uint8Array ? piece : dataSet.source.read(piece.offset, piece.length),
  );
  return parse(join(...pieces), dataSet.encoding);
}

test('a change names its source without control characters', () => {
  const after = change(parse(encodeDataSet({ PatientID: '1' }, EXPLICIT)), { PatientID: '2' });
  expect(after.item('OriginalAttributesSequence').string('SourceOfPreviousValues')).toBe('SCANNER');
});

const awkward = {
  0x00090010: 'ACME',
  0x00091001: { vr: 'CS', value: ascii('ACME_LONG_CODE_VALUE_01\\OK') },
  PatientName: 'Old^Name',
  SliceThickness: ascii(' 1.50 '),
  InstanceNumber: '',
  PixelData: hex('01020304'),
};

test.each([EXPLICIT, IMPLICIT, BIG])('only the edited elements change in %o', (encoding) => {
  const before = parse(encodeDataSet(awkward, encoding), encoding);
  const after = change(before, { PatientName: 'New^Name', PatientID: 'N1' });
  for (const element of before.elements.filter(({ tag }) => tag !== tagOf('PatientName'))) {
    expect(bytesOf(after, after.element(element.tag))).toEqual(bytesOf(before, element));
  }
  const tags = after.elements.map(({ tag }) => tag);
  expect(tags).toEqual(tags.toSorted((a, b) => a - b));
  expect(readChanges(after)).toEqual([
    {
      at: '20240131101500',
      who: '',
      why: '',
      system: 'Viewbox',
      reason: 'CORRECT',
      changes: [
        { tag: tagOf('PatientName'), before: 'Old^Name', after: 'New^Name' },
        { tag: tagOf('PatientID'), before: '', after: 'N1' },
      ],
    },
  ]);
});

test('a change to the same values changes nothing', () => {
  const bytes = encodeDataSet(awkward, EXPLICIT);
  const after = change(parse(bytes), { PatientName: 'Old^Name' });
  expect(after.source.read(0, after.source.length)).toEqual(bytes);
});

test('records add up, newest first', () => {
  const twice = change(change(parse(encodeDataSet(awkward, EXPLICIT)), { PatientName: 'B' }), {
    PatientName: 'C',
  });
  expect(readChanges(twice).map(({ changes: [{ before, after }] }) => [before, after])).toEqual([
    ['B', 'C'],
    ['Old^Name', 'B'],
  ]);
});

test('a group length follows its group', () => {
  const after = change(
    parse(encodeDataSet({ 0x00100000: 10, PatientName: 'AB', 0x00280000: 999, Rows: 1 }, EXPLICIT)),
    { PatientName: 'ABCD' },
  );
  expect([after.number(0x00100000), after.number(0x00280000)]).toEqual([12, 999]);
});

test('text that fits keeps the character set; text that does not moves every depth to UTF-8', () => {
  const before = parse(
    encodeDataSet(
      {
        SpecificCharacterSet: 'ISO_IR 100',
        StudyDescription: 'Schädel',
        PatientName: 'Müller',
        ContentSequence: [
          { ContentSequence: [{ TextValue: 'größer' }] },
          { SpecificCharacterSet: 'ISO_IR 144', TextValue: 'Лю' },
        ],
      },
      EXPLICIT,
    ),
  );
  expect(change(before, { PatientName: 'Öz' }).bytes('PatientName')).toEqual(hex('d67a'));

  const after = change(before, { PatientName: 'Ωmega' });
  const [nested, own] = after.items('ContentSequence');
  expect([after.characterSet, after.string('PatientName'), after.string('StudyDescription')]).toEqual([
    'ISO_IR 192',
    'Ωmega',
    'Schädel',
  ]);
  expect([nested.item('ContentSequence').string('TextValue'), own.string('TextValue')]).toEqual([
    'größer',
    'Лю',
  ]);
  expect(readChanges(after)[0].changes[0].before).toBe('Müller');
});
