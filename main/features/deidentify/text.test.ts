import { expect, test } from 'vitest';
import { nameOf } from '#app/dicom/dictionary';
import registry from '#assets/dictionary.json' with { type: 'json' };
import { copyOf } from './testing/run';

const TEXT = Object.entries(registry)
  .filter(([, entry]) => entry > '0008' && /(AE|LO|LT|PN|SH|ST|UC|UR|UT)$/.test(entry))
  .map(([keyword, entry]) => [keyword, { vr: entry.slice(9), value: Buffer.from('MARKER') }]);
const marked = (dataSet) =>
  dataSet.elements
    .filter(({ tag, items }) => !items && dataSet.string(tag).includes('MARKER'))
    .map(({ tag }) => nameOf(tag));
const code = (CodingSchemeDesignator, CodeMeaning) => ({
  CodeValue: '1',
  CodingSchemeDesignator,
  CodeMeaning,
});

test('of all the text in the dictionary, only what describes the kind of device and scan stays, at any depth', async () => {
  const all = Object.fromEntries(TEXT);
  const { dataSet } = await copyOf({ ...all, SharedFunctionalGroupsSequence: [all] });
  // prettier-ignore
  const kept = [
    'Manufacturer', 'ManufacturerModelName', 'PatientSpeciesDescription', 'SequenceName', 'Radionuclide',
    'Radiopharmaceutical', 'ImagedNucleus', 'SoftwareVersions', 'FilterType', 'ConvolutionKernel', 'ReceiveCoilName',
    'TransmitCoilName', 'PulseSequenceName', 'DimensionIndexPrivateCreator', 'FunctionalGroupPrivateCreator',
    'RescaleType', 'ModalityLUTType', 'MIMETypeOfEncapsulatedDocument', 'ListOfMIMETypes', 'AttenuationCorrectionMethod',
    'ReconstructionMethod', 'ScatterCorrectionMethod',
  ];
  expect(TEXT.length).toBeGreaterThan(680);
  expect([marked(dataSet), marked(dataSet.item('SharedFunctionalGroupsSequence'))]).toEqual([kept, kept]);
});

test('issuers, a site’s own codes, labels, bytes and unlisted UIDs do not name the hospital', async () => {
  const issuer = [
    { LocalNamespaceEntityID: 'MARKER', UniversalEntityID: 'MARKER', UniversalEntityIDType: 'DNS' },
  ];
  const { bytes, dataSet } = await copyOf({
    IssuerOfAccessionNumberSequence: issuer,
    IssuerOfPatientIDQualifiersSequence: [{ AssigningFacilitySequence: issuer }],
    ProcedureCodeSequence: [code('99MARKER', 'Head for Dr MARKER')],
    AnatomicRegionSequence: [code('SCT', 'Head')],
    ContentLabel: 'MARKER',
    HPGLDocument: { vr: 'OB', value: Buffer.from('MARKER') },
    SOPInstanceUIDOfConcatenationSource: '1.9.424242',
  });
  expect([bytes.includes('MARKER'), bytes.includes('424242')]).toEqual([false, false]);
  expect(dataSet.element('IssuerOfAccessionNumberSequence')).toBeUndefined();
  expect(dataSet.item('AnatomicRegionSequence').string('CodeMeaning')).toBe('Head');
});

test('stacks and layers stay apart, and their references hold', async () => {
  const { dataSet } = await copyOf({
    PerFrameFunctionalGroupsSequence: ['2', 'Doe', 'Roe', 'Doe'].map((StackID) => ({
      FrameContentSequence: [{ StackID }],
    })),
    GraphicLayerSequence: [{ GraphicLayer: 'DOE' }],
    GraphicAnnotationSequence: [{ GraphicLayer: 'DOE' }],
  });
  const [plain, doe, roe, again] = dataSet
    .items('PerFrameFunctionalGroupsSequence')
    .map((frame) => frame.item('FrameContentSequence').string('StackID'));
  expect([plain, again, new Set([doe, roe, 'Doe', 'Roe']).size]).toEqual(['2', doe, 4]);
  const layer = dataSet.item('GraphicLayerSequence').string('GraphicLayer');
  expect([layer === 'DOE', dataSet.item('GraphicAnnotationSequence').string('GraphicLayer')]).toEqual([
    false,
    layer,
  ]);
});

test('keeping text that the table does not list still meets the basic profile', async () => {
  const { dataSet } = await copyOf(
    { SegmentLabel: 'Liver' },
    { profile: { overrides: [{ tag: '00620005', action: 'keep' }] } },
  );
  expect([
    dataSet.string('SegmentLabel'),
    dataSet.item('DeidentificationMethodCodeSequence').string('CodeValue'),
  ]).toEqual(['Liver', '113100']);
});
