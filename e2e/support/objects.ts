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
