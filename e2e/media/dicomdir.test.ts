import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { recordKeys } from '#app/features/media/record-types';
import { ctSlice, writeObjects } from '../support/objects';
import { runTool } from '../support/peers';
import { temporaryFolder } from '../support/viewbox';
import { exported, judge, uidsOf } from './judges';

const code = (CodeMeaning) => [{ CodeValue: '1', CodingSchemeDesignator: '99TEST', CodeMeaning }];
const image = [
  { ReferencedSOPClassUID: '1.2.840.10008.5.1.4.1.1.2', ReferencedSOPInstanceUID: '2.25.1.1.1' },
];
const series = [{ SeriesInstanceUID: '2.25.1.1', ReferencedImageSequence: image }];
const content = [
  {
    RelationshipType: 'HAS CONCEPT MOD',
    ValueType: 'CODE',
    ConceptNameCodeSequence: code('Language'),
    ConceptCodeSequence: code('English'),
  },
  {
    RelationshipType: 'CONTAINS',
    ValueType: 'TEXT',
    ConceptNameCodeSequence: code('Finding'),
    TextValue: 'A <b>cyst</b> of 5 µm',
  },
];
const document = {
  ValueType: 'CONTAINER',
  ConceptNameCodeSequence: code('Report'),
  ContentSequence: content,
};
const pdf = new TextEncoder().encode('%PDF-1.4 odd.');

/** The record type, the end of a class's UID, and what such an object has of its own. */
const kinds = [
  [
    'IMAGE',
    '1.1.2.1',
    {
      Rows: 2,
      Columns: 3,
      NumberOfFrames: 4,
      SharedFunctionalGroupsSequence: [
        { PixelMeasuresSequence: [{ PixelSpacing: [0.5, 0.25] }], ReferencedImageSequence: image },
      ],
    },
  ],
  ['PRESENTATION', '1.1.11.1', { ContentLabel: 'STATE', ReferencedSeriesSequence: series }],
  [
    'PRESENTATION',
    '1.1.11.4',
    {
      BlendingSequence: ['UNDERLYING', 'SUPERIMPOSED'].map((BlendingPosition) => ({
        BlendingPosition,
        StudyInstanceUID: '2.25.1',
        ReferencedSeriesSequence: series,
      })),
    },
  ],
  [
    'SR DOCUMENT',
    '1.1.88.11',
    {
      ...document,
      CompletionFlag: 'COMPLETE',
      VerificationFlag: 'VERIFIED',
      VerifyingObserverSequence: [
        { VerificationDateTime: '20240202090000' },
        { VerificationDateTime: '20240201090000' },
      ],
    },
  ],
  ['KEY OBJECT DOC', '1.1.88.59', document],
  [
    'ENCAP DOC',
    '1.1.104.1',
    {
      MIMETypeOfEncapsulatedDocument: 'application/pdf',
      EncapsulatedDocument: pdf,
      EncapsulatedDocumentLength: pdf.length,
    },
  ],
  [
    'ENCAP DOC',
    '1.1.104.2',
    {
      MIMETypeOfEncapsulatedDocument: 'text/XML',
      HL7InstanceIdentifier: '2.25.7^1',
      DocumentTitle: 'Letter',
    },
  ],
  ['WAVEFORM', '1.1.9.1.1'],
  ['RAW DATA', '1.1.66'],
  ['RT DOSE', '1.1.481.2', { DoseSummationType: 'PLAN' }],
  ['RT STRUCTURE SET', '1.1.481.3', { StructureSetLabel: 'Organs' }],
  ['RT PLAN', '1.1.481.5', { RTPlanLabel: 'Boost' }],
  ['RT TREAT RECORD', '1.1.481.4'],
  [
    'SPECTROSCOPY',
    '1.1.4.2',
    {
      Rows: 1,
      Columns: 1,
      NumberOfFrames: 1,
      DataPointRows: 1,
      DataPointColumns: 512,
      ImageType: ['ORIGINAL', 'PRIMARY', 'SPECTROSCOPY', 'NONE'],
      ReferencedImageEvidenceSequence: [
        {
          StudyInstanceUID: '2.25.1',
          ReferencedSeriesSequence: [{ SeriesInstanceUID: '2.25.1.1', ReferencedSOPSequence: image }],
        },
      ],
    },
  ],
  ['REGISTRATION', '1.1.66.1'],
  ['FIDUCIAL', '1.1.66.2'],
  ['VALUE MAP', '1.1.67'],
  ['STEREOMETRIC', '1.1.77.1.5.3'],
  ['MEASUREMENT', '1.1.78.1'],
  ['SURFACE', '1.1.66.5'],
  ['SURFACE SCAN', '1.1.68.1'],
  ['TRACT', '1.1.66.6'],
  ['ASSESSMENT', '1.1.90.1'],
  ['RADIOTHERAPY', '1.1.481.10', { UserContentLongLabel: 'Intent' }],
  ['PLAN', '34.7'],
  ['PRIVATE', '1.1.200.2'],
  [
    'HANGING PROTOCOL',
    '38.1',
    {
      HangingProtocolName: 'Chest',
      HangingProtocolDescription: 'Two up',
      HangingProtocolLevel: 'SITE',
      HangingProtocolCreator: 'Test',
      HangingProtocolCreationDateTime: '20240101120000',
      NumberOfPriorsReferenced: 1,
      HangingProtocolDefinitionSequence: [
        {
          Modality: 'CT',
          ProcedureCodeSequence: code('Chest'),
          ReasonForRequestedProcedureCodeSequence: code('Chest'),
        },
      ],
    },
  ],
  ['PALETTE', '39.1', { ContentLabel: 'HOT' }],
  ['IMPLANT', '43.1', { Manufacturer: 'Acme', ImplantName: 'Stem', ImplantPartNumber: '1' }],
  [
    'IMPLANT ASSY',
    '44.1',
    { ImplantAssemblyTemplateName: 'Hip', Manufacturer: 'Acme', ProcedureTypeCodeSequence: code('Hip') },
  ],
  ['IMPLANT GROUP', '45.1', { ImplantTemplateGroupName: 'Stems', ImplantTemplateGroupIssuer: 'Acme' }],
];
const atRoot = /^(HANGING|PALETTE|IMPLANT)/;

const objects = kinds.map(([type, end, own], i) => {
  const { SOPInstanceUID, PixelData, Rows, Columns, PixelSpacing, ...rest } = ctSlice(1, { series: i + 2 });
  return {
    ...(atRoot.test(type) ? {} : rest),
    SOPInstanceUID,
    SOPClassUID: `1.2.840.10008.5.1.4.${end}`,
    ...own,
  };
});

let folder, found;
beforeAll(async () => {
  const input = temporaryFolder();
  writeObjects(input, objects);
  await exported(temporaryFolder(), input, '--to', (folder = temporaryFolder()), '--extras', 'reports');
  found = await judge(folder);
});

test('every record type is written, at its level', () => {
  expect(new Set(found.records.map((record) => record.DirectoryRecordType))).toEqual(
    new Set(Object.keys(recordKeys)),
  );
  expect(found.uids).toEqual(uidsOf(objects));
  for (const [i, [type]] of kinds.entries()) {
    const { types } = found.objects.find(({ uid }) => uid === objects[i].SOPInstanceUID);
    expect(types).toEqual(atRoot.test(type) ? [type] : ['PATIENT', 'STUDY', 'SERIES', type]);
  }
});

test('records carry the keys of their type', () => {
  expect(found.ofType('IMAGE')).toMatchObject([
    {
      Rows: '2',
      Columns: '3',
      NumberOfFrames: '4',
      PixelSpacing: '[0.5, 0.25]',
      ReferencedImageSequence: image,
    },
  ]);
  expect(found.ofType('SR DOCUMENT')).toMatchObject([
    { VerificationDateTime: '20240202090000', ContentSequence: [content[0]], ContentDate: '20240131' },
  ]);
  expect(found.ofType('PRESENTATION')[1].BlendingSequence[0]).toEqual({
    StudyInstanceUID: '2.25.1',
    ReferencedSeriesSequence: series,
  });
  expect(found.ofType('ENCAP DOC')[1].HL7InstanceIdentifier).toBe('2.25.7^1');
  expect(found.ofType('PRIVATE')[0].PrivateRecordUID).toBe('1.2.840.10008.5.1.4.1.1.200.2');
});

test('reports are copied out, and their text stays text', () => {
  expect(readFileSync(join(folder, 'REPORTS/R0000001.HTM'), 'utf8')).toContain(
    'A &#60;b&#62;cyst&#60;/b&#62; of 5 µm',
  );
  expect(readFileSync(join(folder, 'REPORTS/R0000002.PDF'), 'latin1')).toBe('%PDF-1.4 odd.');
});

test('empty keys are filled, patients stay apart, and DCMTK can add to the result', async () => {
  const empty = { PatientID: '', StudyDate: '', StudyTime: '', SeriesNumber: '', InstanceNumber: '' };
  const [input, output] = [temporaryFolder(), temporaryFolder()];
  writeObjects(input, [
    ctSlice(1, { ...empty, PatientName: 'Müller^Jörg', ContentDate: '20230506', ContentTime: '0910' }),
    ctSlice(2, {
      ...empty,
      PatientName: 'Müller^Jörg',
      AcquisitionDate: '20230505',
      AcquisitionTime: '235900',
      InstanceNumber: 1,
    }),
    ctSlice(1, { ...empty, study: 2, PatientName: '山田^太郎' }),
    ctSlice(1, {
      study: 3,
      PatientID: 'NOID1',
      PatientName: 'One',
      StudyID: '1',
      PatientSex: { value: 'f', copied: true },
      StudyDescription: { value: 'x'.repeat(70), copied: true },
    }),
    ctSlice(1, { study: 4, PatientID: 'NOID1', PatientName: 'Other' }),
  ]);
  await exported(temporaryFolder(), input, '--to', output, '--mix-patients');
  const { ofType } = await judge(output);
  expect(ofType('PATIENT').map((one) => [one.PatientID, one.PatientName, one.SpecificCharacterSet])).toEqual([
    ['NOID2', 'Müller^Jörg', 'ISO_IR 100'],
    ['NOID3', '山田^太郎', 'ISO_IR 192'],
    ['NOID1', 'One', undefined],
    ['NOID1_2', 'Other', undefined],
  ]);
  expect(ofType('STUDY')[0]).toMatchObject({ StudyDate: '20230505', StudyTime: '235900' });
  expect(ofType('STUDY').map(({ StudyID }) => StudyID)).toEqual(['2', '3', '1', '4']);
  expect(
    ofType('IMAGE')
      .slice(0, 2)
      .map(({ InstanceNumber }) => InstanceNumber),
  ).toEqual(['2', '1']);

  // To append, DCMTK must follow every offset.
  writeObjects(output, [ctSlice(1, { study: 5, StudyID: '5' })]);
  await runTool('mv', join(output, '0000.dcm'), join(output, 'MORE'));
  const added = await runTool('dcmmkdir', '+A', '+id', output, '+D', join(output, 'DICOMDIR'), 'MORE');
  expect(added).toEqual({ status: 0, output: '' });
  expect(
    (await runTool('dcmdump', '+P', 'ReferencedFileID', join(output, 'DICOMDIR'))).output.trim().split('\n'),
  ).toHaveLength(6);
});
