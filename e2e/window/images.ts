import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { encodeFile } from '#app/dicom/write-file';

export const SIZE = 64;
export const STUDY_UID = '2.25.7001';

/** 16-bit pixel data. */
export function words(valueAt, columns = SIZE, rows = SIZE) {
  const values = Uint16Array.from({ length: columns * rows }, (_, i) =>
    valueAt(i % columns, Math.floor(i / columns)),
  );
  return { vr: 'OW', value: new Uint8Array(values.buffer) };
}

export const ramp = (top) => words((x) => Math.round((x * top) / (SIZE - 1)));

let serial = 0;

/** Writes a 64 × 64 grey image whose window shows stored values 0 to 255 as those grey levels. */
export function writeImage(path, attributes = {}, transferSyntaxUid = undefined) {
  const { StudyInstanceUID = STUDY_UID, SeriesNumber = 1 } = attributes as Record<string, unknown>;
  mkdirSync(dirname(path), { recursive: true });
  const file = {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.7',
    SOPInstanceUID: `${StudyInstanceUID}.0.${++serial}`,
    StudyInstanceUID,
    SeriesInstanceUID: `${StudyInstanceUID}.${SeriesNumber}`,
    PatientName: 'Doe^Jane',
    PatientID: 'P1',
    PatientBirthDate: '19700101',
    PatientSex: 'F',
    StudyDate: '20240301',
    Modality: 'OT',
    SeriesNumber,
    InstanceNumber: 1,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: SIZE,
    Columns: SIZE,
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 0,
    WindowCenter: 128,
    WindowWidth: 256,
    PixelData: ramp(255),
    ...attributes,
  };
  writeFileSync(path, encodeFile(file, transferSyntaxUid));
  return path;
}

/** An axial CT slice at height `z`, all of one value. */
export const slice = (z, value, more = {}) => ({
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.2',
  Modality: 'CT',
  FrameOfReferenceUID: '2.25.7002',
  ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
  ImagePositionPatient: [0, 0, z],
  PixelSpacing: [2, 2],
  RescaleIntercept: 0,
  RescaleSlope: 1,
  PixelData: words(() => value),
  ...more,
});

/** Slices 5 mm apart. Image n shows grey level 10 n, up to image 25. */
export function writeSlices(folder, numbers, more = {}) {
  return numbers.map((n) =>
    writeImage(join(folder, `${n}.dcm`), slice(5 * n, 10 * n, { InstanceNumber: n, ...more })),
  );
}

export const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
