import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differingTags } from '#app/dicom/differences';
import { parseDataSet } from '#app/dicom/parse-data-set';
import { memorySource } from '#app/dicom/byte-source';
import {
  EXPLICIT_BIG_ENDIAN,
  EXPLICIT_LITTLE_ENDIAN,
  findTransferSyntax,
  IMPLICIT_LITTLE_ENDIAN,
} from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { settle } from './settle';
import { ctSlice, openLibrary, task } from './testing/harness';

const shared = (group, values) => ({ SharedFunctionalGroupsSequence: [{ [group]: [values] }] });
const privateValue = (creator, value, block = 0x10) => ({
  [0x70530000 + block]: creator,
  [0x70530000 + block * 0x100]: { vr: 'DS', value },
});

async function resend(first, second, options = undefined) {
  const subject = await openLibrary();
  await subject.receive(ctSlice(1, first));
  return { ...subject, outcome: await subject.receive(ctSlice(1, second), options) };
}

test.each([
  ['SharedFunctionalGroupsSequence', (n) => shared('PixelMeasuresSequence', { PixelSpacing: [n, n] })],
  ['SharedFunctionalGroupsSequence', (n) => shared('FrameAnatomySequence', { FrameLaterality: ' LR'[n] })],
  ['SequenceOfUltrasoundRegions', (n) => ({ SequenceOfUltrasoundRegions: [{ PhysicalDeltaX: n / 100 }] })],
  ['ViewCodeSequence', (n) => ({ ViewCodeSequence: [{ CodeValue: `R-${n}` }] })],
  ['PatientWeight', (n) => ({ PatientWeight: 70 + n })],
  [
    'RadiopharmaceuticalInformationSequence',
    (n) => ({ RadiopharmaceuticalInformationSequence: [{ RadionuclideTotalDose: n * 1e8 }] }),
  ],
  ['DoseGridScaling', (n) => ({ DoseGridScaling: n * 1e-9 })],
  ['RescaleSlope', (n) => ({ RescaleSlope: n * 1e-7 })],
  ['AccessionNumber', (n) => ({ AccessionNumber: `N${n}` })],
  ['PatientSex', (n) => ({ PatientSex: ' FM'[n] })],
  ['Laterality', (n) => ({ Laterality: n === 1 ? 'L' : undefined })],
  ['PhotometricInterpretation', (n) => ({ PhotometricInterpretation: `MONOCHROME${n}` })],
  ['(7053,1000)', (n) => privateValue('SOME MAKER', n)],
  ['(7053,1000)', (n) => (n === 2 ? privateValue('Philips PET Private Group', 1) : {})],
])('the same pixels with another %s are held, and the reason names it', async (name, version) => {
  const { outcome } = await resend(version(1), version(2));
  expect(outcome).toMatchObject({ kind: 'held', reason: expect.stringContaining(`It differs in ${name}.`) });
});

test.each([
  ['a private block of its own', {}, privateValue('SOME ARCHIVE', 1)],
  ['a renumbered block', privateValue('Philips X', 1), privateValue('Philips X', 1, 0x11)],
  ['where to retrieve it', {}, { RetrieveAETitle: 'PACS', InstanceAvailability: 'ONLINE' }],
  ['an issuer', {}, { IssuerOfPatientID: 'HOSPITAL' }],
  ['empty attributes', {}, { ReferringPhysicianName: '', ReferencedStudySequence: [] }],
  ['a time written in full', { SeriesTime: '1015' }, { SeriesTime: '101500.000000' }],
  ['a rescale that changes nothing', { RescaleSlope: undefined, RescaleIntercept: undefined }, {}],
  [
    'another character set',
    { SpecificCharacterSet: 'ISO_IR 100', InstitutionName: 'Genève' },
    { SpecificCharacterSet: 'ISO_IR 192', InstitutionName: 'Genève' },
  ],
])('a copy that an archive returns with %s is a duplicate', async (_, first, second) => {
  const { outcome } = await resend(first, second, { syntax: IMPLICIT_LITTLE_ENDIAN });
  expect(outcome.kind).toBe('duplicate');
});

test('the worklist shows the values of the copies that replace the library’s, also after a rebuild', async () => {
  const corrected = { AccessionNumber: 'RIGHT', PatientSex: 'M', SeriesDescription: 'Left knee' };
  const { library, receive, batches, row } = await openLibrary();
  for (const n of [1, 2]) await receive(ctSlice(n, { SeriesDescription: 'Right knee' }));
  for (const n of [1, 2]) await receive(ctSlice(n, corrected));
  await settle(library, batches()[0], 'merge');
  for (const repair of [false, true]) {
    await library.check(repair, task);
    expect(row()).toMatchObject({ accessionNumber: 'RIGHT', sex: 'M', heldCount: 0 });
    expect(library.catalog.seriesOf(library.catalog.study('2.25.1'))[0].description).toBe('Left knee');
  }
});

test('no encoding makes a difference, and every changed value does, at any depth', () => {
  const syntaxes = [IMPLICIT_LITTLE_ENDIAN, EXPLICIT_LITTLE_ENDIAN, EXPLICIT_BIG_ENDIAN];
  const leaves = [
    (n) => ({ Rows: n }),
    (n) => ({ PhysicalDeltaX: n / 7 }),
    (n) => ({ SliceThickness: n / 4 }),
    (n) => ({ TextValue: `é ${n}` }),
    (n) => ({ FrameIncrementPointer: 0x00180000 + n }),
    (n) => ({ 0x00090010: 'GEMS_X', 0x00091001: { vr: 'FL', value: n } }),
  ];
  const read = (leaf, depth, uid) => {
    const nested = Array.from({ length: depth }).reduce((inner) => ({ ContentSequence: [{}, inner] }), leaf);
    const syntax = findTransferSyntax(uid);
    const bytes = encodeDataSet({ SpecificCharacterSet: 'ISO_IR 100', ...nested }, syntax, 'ISO_IR 100');
    return parseDataSet(memorySource(bytes), syntax);
  };
  const [syntax, value] = [fc.constantFrom(...syntaxes), fc.integer({ min: 1, max: 3 })];
  fc.assert(
    fc.property(
      fc.constantFrom(...leaves),
      fc.nat(5),
      syntax,
      syntax,
      value,
      value,
      (leaf, depth, a, b, x, y) => {
        expect(differingTags(read(leaf(x), depth, a), read(leaf(y), depth, b))).toHaveLength(Number(x !== y));
      },
    ),
    { seed: 14, numRuns: 500 },
  );
});
