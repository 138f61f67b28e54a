import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { tagOf } from '#app/dicom/dictionary';
import { createUid } from '#app/dicom/uid';
import { encodeHeader } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';

const SIZE = 512;
export const FRAME_BYTES = SIZE * SIZE * 2;

/** A noisy disc of water in air. */
function frame() {
  const values = Uint16Array.from({ length: SIZE * SIZE }, (_, i) => {
    const inside = Math.hypot((i % SIZE) - SIZE / 2, Math.floor(i / SIZE) - SIZE / 2) < SIZE * 0.4;
    return (inside ? 1000 : 0) + (Math.imul(i, 2_654_435_761) >>> 27);
  });
  return new Uint8Array(values.buffer);
}

const series = () => ({
  SpecificCharacterSet: 'ISO_IR 100',
  ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
  PatientName: 'Benchmark^Synthetic',
  PatientID: 'BENCH',
  PatientBirthDate: '19700101',
  PatientSex: 'O',
  StudyInstanceUID: createUid(),
  StudyDate: '20240101',
  StudyTime: '120000',
  StudyDescription: 'Water phantom',
  AccessionNumber: 'BENCH1',
  SeriesInstanceUID: createUid(),
  SeriesNumber: 1,
  FrameOfReferenceUID: createUid(),
  Modality: 'CT',
  SamplesPerPixel: 1,
  PhotometricInterpretation: 'MONOCHROME2',
  Rows: SIZE,
  Columns: SIZE,
  BitsAllocated: 16,
  BitsStored: 12,
  HighBit: 11,
  PixelRepresentation: 0,
});

/** One uncompressed CT series. Returns its paths in order. */
export function writeSlices(
  folder: string,
  count: number,
  overrides = {},
  ofSlice = (_index) => ({}),
): string[] {
  mkdirSync(folder, { recursive: true });
  const common = {
    ...series(),
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.2',
    ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
    PixelSpacing: [0.5, 0.5],
    SliceThickness: 1,
    RescaleIntercept: -1024,
    RescaleSlope: 1,
    WindowCenter: 40,
    WindowWidth: 400,
    PixelData: { vr: 'OW', value: frame() },
    ...overrides,
  };
  return Array.from({ length: count }, (_, i) => {
    const path = join(folder, `${i + 1}.dcm`);
    writeFileSync(
      path,
      encodeFile({
        ...common,
        SOPInstanceUID: createUid(),
        InstanceNumber: i + 1,
        ImagePositionPatient: [-128, -128, i],
        SliceLocation: i,
        ...ofSlice(i),
      }),
    );
    return path;
  });
}

/** One Enhanced CT object, written a frame at a time. Each frame starts with its index. */
export function writeLargeObject(path: string, frames: number) {
  const pixels = frame();
  const file = openSync(path, 'w');
  writeSync(
    file,
    encodeFile({
      ...series(),
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.2.1',
      SOPInstanceUID: createUid(),
      NumberOfFrames: frames,
    }),
  );
  writeSync(
    file,
    encodeHeader(tagOf('PixelData'), 'OW', frames * FRAME_BYTES, { explicitVr: true, littleEndian: true }),
  );
  for (let i = 0; i < frames; i++) {
    new DataView(pixels.buffer).setUint16(0, i, true);
    writeFileSync(file, pixels);
  }
  closeSync(file);
}

/** A trunk with ribs and a spine, and noise throughout, which leaves a maximum little to pass over. */
export function trunkSlice(index: number): Uint16Array {
  let seed = index + 1;
  return Uint16Array.from({ length: SIZE * SIZE }, (_, i) => {
    const [x, y] = [(i % SIZE) - SIZE / 2, Math.floor(i / SIZE) - SIZE / 2];
    const out = (x / 220) ** 2 + (y / 160) ** 2;
    const rib = out > 0.66 && out < 0.76 && (index + ((y + SIZE) >> 2)) % 36 < 12;
    const spine = Math.hypot(x, y - 94) < 26 && index % 36 < 30;
    seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) | 0;
    return (rib ? 1700 : spine ? 1500 : out < 1 ? 1050 : 20) + (seed >>> 26);
  });
}
