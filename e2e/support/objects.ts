import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeFile } from '#app/dicom/write-file';

export const CT_IMAGE = '1.2.840.10008.5.1.4.1.1.2';

/** The attributes of slice `n` of a small CT. `study` and `series` number its UIDs; the rest are overrides. */
export function ctSlice(n, { study = 1, series = 1, size = 16, value = n, ...overrides } = {}) {
  return {
    SOPClassUID: CT_IMAGE,
    StudyInstanceUID: `2.25.${study}`,
    SeriesInstanceUID: `2.25.${study}.${series}`,
    SOPInstanceUID: `2.25.${study}.${series}.${n}`,
    FrameOfReferenceUID: `2.25.${study}.0`,
    ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
    PatientName: 'Test^Alpha',
    PatientID: 'A-1',
    PatientBirthDate: '19700203',
    PatientSex: 'F',
    StudyDate: '20240131',
    StudyTime: '101500',
    StudyDescription: 'Head',
    AccessionNumber: `ACC${study}`,
    Modality: 'CT',
    SeriesNumber: series,
    InstanceNumber: n,
    ImagePositionPatient: [0, 0, n],
    ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
    PixelSpacing: [1, 1],
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: size,
    Columns: size,
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 0,
    RescaleIntercept: 0,
    RescaleSlope: 1,
    PixelData: new Uint8Array(Uint16Array.from({ length: size * size }, (_, i) => value + (i % size)).buffer),
    ...overrides,
  };
}

/** A complete, unverified report in a series of its own. `replaces` numbers an earlier one of the study. */
export function reportOf(n, { study = 1, replaces = undefined, text = 'No change.', ...overrides } = {}) {
  const named = (CodeValue, CodingSchemeDesignator, CodeMeaning) => ({
    ConceptNameCodeSequence: [{ CodeValue, CodingSchemeDesignator, CodeMeaning }],
  });
  const SOPClassUID = '1.2.840.10008.5.1.4.1.1.88.11';
  const uids = (number) => {
    const { StudyInstanceUID, SeriesInstanceUID, SOPInstanceUID } = ctSlice(1, {
      study,
      series: 900 + number,
    });
    return { StudyInstanceUID, SeriesInstanceUID, SOPInstanceUID };
  };
  const earlier = replaces && uids(replaces);
  const { PatientName, PatientID, PatientBirthDate, PatientSex, StudyDate, AccessionNumber } = ctSlice(1, {
    study,
  });
  const impression = {
    RelationshipType: 'CONTAINS',
    ValueType: 'TEXT',
    ...named('121073', 'DCM', 'Impression'),
    TextValue: text,
  };
  return {
    ...{
      SOPClassUID,
      ...uids(n),
      PatientName,
      PatientID,
      PatientBirthDate,
      PatientSex,
      StudyDate,
      AccessionNumber,
    },
    Modality: 'SR',
    SeriesNumber: 900 + n,
    InstanceNumber: 1,
    CompletionFlag: 'COMPLETE',
    VerificationFlag: 'UNVERIFIED',
    ValueType: 'CONTAINER',
    ...named('18748-4', 'LN', 'Diagnostic Imaging Report'),
    ContentSequence: [
      {
        RelationshipType: 'CONTAINS',
        ValueType: 'CONTAINER',
        ...named('19005-8', 'LN', 'Impressions'),
        ContentSequence: [impression],
      },
    ],
    PredecessorDocumentsSequence: earlier && [
      {
        StudyInstanceUID: earlier.StudyInstanceUID,
        ReferencedSeriesSequence: [
          {
            SeriesInstanceUID: earlier.SeriesInstanceUID,
            ReferencedSOPSequence: [
              { ReferencedSOPClassUID: SOPClassUID, ReferencedSOPInstanceUID: earlier.SOPInstanceUID },
            ],
          },
        ],
      },
    ],
    ...overrides,
  };
}

/** Writes each set of attributes as a file in the folder, and returns the paths. */
export function writeObjects(folder, objects, syntax = undefined) {
  mkdirSync(folder, { recursive: true });
  return objects.map((attributes, i) => {
    const path = join(folder, `${String(i).padStart(4, '0')}.dcm`);
    writeFileSync(path, encodeFile(attributes, syntax));
    return path;
  });
}

export const range = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);
