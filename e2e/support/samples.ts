import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { encodeFile } from '#app/dicom/write-file';

const require = createRequire(import.meta.url);

export const RAMP_SIZE = 64;
export const RAMP_STUDY_UID = '2.25.640640640';
const RAMP_PATIENT_NAME = 'Ramp^Compressed';

/** The stored value in a column of every ramp. Their window shows it as the same grey level. */
export const rampValue = (column) => column * 4;

async function encodeHtj2k(pixels) {
  const { NativeCodecs, Context } = require('dcmjs-codecs');
  await NativeCodecs.initializeAsync();
  const context = new Context({
    width: RAMP_SIZE,
    height: RAMP_SIZE,
    bitsAllocated: 8,
    bitsStored: 8,
    samplesPerPixel: 1,
    pixelRepresentation: 0,
    planarConfiguration: 0,
    photometricInterpretation: 'MONOCHROME2',
    decodedBuffer: pixels,
  });
  return NativeCodecs.encodeHtJpeg2000(context, { lossy: false }).getEncodedBuffer();
}

export async function encodeJpegXl(bytes, frameInfo) {
  const { default: create } = await import('@cornerstonejs/codec-libjxl/encodewasmjs');
  const codec = await create({
    wasmBinary: readFileSync(require.resolve('@cornerstonejs/codec-libjxl/encodewasm')),
  });
  const encoder = new codec.JpegXLEncoder();
  encoder.getDecodedBuffer({ componentCount: 1, isSigned: false, ...frameInfo }).set(bytes);
  encoder.setLossless(true);
  encoder.encode();
  return new Uint8Array(encoder.getEncodedBuffer());
}

const kinds = [
  {
    name: 'jpeg-baseline',
    suffix: '.4.50',
    lossless: false,
    command: ['dcmcjpeg', '+eb', '+q', '100', '+un'],
  },
  { name: 'jpeg-lossless', suffix: '.4.70', command: ['dcmcjpeg', '+e1'] },
  { name: 'jpeg-ls', suffix: '.4.80', command: ['dcmcjpls'] },
  { name: 'jpeg-2000', suffix: '.4.90', command: ['gdcmconv', '--j2k'] },
  { name: 'htj2k', suffix: '.4.201', encode: encodeHtj2k },
  {
    name: 'jpeg-xl',
    suffix: '.4.110',
    encode: (pixels) => encodeJpegXl(pixels, { width: RAMP_SIZE, height: RAMP_SIZE, bitsPerSample: 8 }),
  },
  { name: 'rle', suffix: '.5', command: ['dcmcrle'] },
];

/**
 * Writes a 64 × 64 left-to-right ramp in each compressed syntax, as the series of one study, numbered in the
 * order returned. Gives `{ name, path, transferSyntaxUid, sopInstanceUid, seriesUid, lossless }` for each.
 */
export async function writeRamps(folder) {
  mkdirSync(folder, { recursive: true });
  const pixels = Uint8Array.from({ length: RAMP_SIZE ** 2 }, (_, i) => rampValue(i % RAMP_SIZE));
  const ramps = [];
  for (const [i, { name, suffix, lossless = true, command, encode }] of kinds.entries()) {
    const path = join(folder, `${name}.dcm`);
    const transferSyntaxUid = `1.2.840.10008.1.2${suffix}`;
    const seriesUid = `${RAMP_STUDY_UID}.${i + 1}`;
    const attributes = {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.7',
      SOPInstanceUID: `${seriesUid}.1`,
      StudyInstanceUID: RAMP_STUDY_UID,
      SeriesInstanceUID: seriesUid,
      PatientName: RAMP_PATIENT_NAME,
      PatientID: 'RAMP',
      StudyDate: '20240101',
      Modality: 'OT',
      ConversionType: 'SYN',
      SeriesNumber: i + 1,
      SeriesDescription: name,
      InstanceNumber: 1,
      SamplesPerPixel: 1,
      PhotometricInterpretation: 'MONOCHROME2',
      Rows: RAMP_SIZE,
      Columns: RAMP_SIZE,
      BitsAllocated: 8,
      BitsStored: 8,
      HighBit: 7,
      PixelRepresentation: 0,
      WindowCenter: 128,
      WindowWidth: 256,
    };
    if (encode) {
      writeFileSync(
        path,
        encodeFile({ ...attributes, PixelData: { fragments: [await encode(pixels)] } }, transferSyntaxUid),
      );
    } else {
      const plain = `${path}.plain`;
      writeFileSync(plain, encodeFile({ ...attributes, PixelData: { vr: 'OB', value: pixels } }));
      execFileSync(command[0], [...command.slice(1), plain, path], { stdio: 'pipe' });
      rmSync(plain);
    }
    ramps.push({
      name,
      path,
      transferSyntaxUid,
      sopInstanceUid: attributes.SOPInstanceUID,
      seriesUid,
      lossless,
    });
  }
  return ramps;
}
