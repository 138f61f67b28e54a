import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { imageFile, RGB, shown, TWELVE_BITS, words } from '#app/imaging/testing/images';
import { Pictures } from '#main/codecs/pictures/pictures';
import { displayValues, largestDifference, modify } from './support/picture-oracle';

const folder = mkdtempSync(join(tmpdir(), 'viewbox-encoded-'));
const pictures = new Pictures();
afterAll(async () => {
  await pictures.close();
  rmSync(folder, { recursive: true });
});

let count = 0;
function write(values, attributes, command = '') {
  const path = join(folder, `${count++}.dcm`);
  writeFileSync(path, imageFile(values, { Rows: 32, ...attributes }));
  if (!command) return path;
  const [tool, ...options] = command.split(' ');
  execFileSync(tool, [...options, path, `${path}.out`], { stdio: 'pipe' });
  return `${path}.out`;
}

const halves = (left, right) => Array.from({ length: 1024 }, (_, i) => (i % 32 < 16 ? left : right)).flat();
const blackAndRed = halves([0, 0, 0], [255, 0, 0]);

test.each([
  ['dcmcjpeg +e1', 'YBR_FULL', { PlanarConfiguration: 1 }],
  ['dcmcjpeg +eb +q 100 +cy +s4', 'RGB', { PhotometricInterpretation: 'RGB' }],
  ['dcmcjpeg +eb +q 100 +cr', 'RGB', {}],
  ['dcmcjpeg +eb +q 100 +cr', 'RGB', { PhotometricInterpretation: 'YBR_FULL' }],
  ['dcmcjpls +is', 'RGB', { PlanarConfiguration: 1 }],
  ['dcmcjpls +il', 'YBR_FULL', {}],
  ['gdcmconv --jpegls', 'RGB', {}],
  ['gdcmconv --j2k', 'YBR_FULL', {}],
  ['gdcmconv --j2k', 'RGB', { PlanarConfiguration: 1 }],
  ['dcmcrle', 'YBR_FULL', {}],
])('black and red survive %s of %s, relabelled %o', async (command, PhotometricInterpretation, label) => {
  const values = PhotometricInterpretation === 'RGB' ? blackAndRed : halves([0, 128, 128], [76, 85, 255]);
  const path = write(values, { ...RGB, PhotometricInterpretation }, command);
  if (Object.keys(label).length > 0) modify(path, label);
  expect(largestDifference(shown(await pictures.frame(path, 1)), blackAndRed)).toBeLessThanOrEqual(2);
});

const ramp = Array.from({ length: 1024 }, (_, i) => i * 4 - 2048);

test.each([
  'dcmconv +tb',
  'dcmconv +td',
  'dcmcrle',
  'dcmcjpeg +el +sv 6',
  'dcmcjpeg +e1 +fs 1 -ot',
  'dcmcjpls',
  'gdcmconv --jpeg',
  'gdcmconv --jpegls',
  'gdcmconv --j2k',
])('both frames of signed 12-bit values survive %s', async (command) => {
  const frames = [ramp, ramp.map((value, i) => (value * i) % 2048 || 0)];
  const path = write(
    frames.flat(),
    {
      ...TWELVE_BITS,
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.7.3',
      PixelRepresentation: 1,
      Columns: 32,
      NumberOfFrames: 2,
    },
    command,
  );
  for (const [i, values] of frames.entries())
    expect([...(await pictures.frame(path, i + 1)).pixels]).toEqual(values);
});

test.each([
  ['a sigmoid', { VOILUTFunction: 'SIGMOID' }],
  ['a negative slope', { RescaleSlope: -0.5, RescaleIntercept: 100 }],
  ['an inverse shape', { PresentationLUTShape: 'INVERSE' }],
  [
    'a logarithmic XA image',
    {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.12.1',
      PixelIntensityRelationship: 'LOG',
      ModalityLUTSequence: [{ LUTDescriptor: { vr: 'US', value: [2, 0, 16] }, LUTData: words([9, 0]) }],
    },
  ],
])('%s is shown as DCMTK shows it', async (_, attributes) => {
  const path = write(ramp, { PixelRepresentation: 1, WindowCenter: 100, WindowWidth: 1500, ...attributes });
  expect(
    largestDifference(shown(await pictures.frame(path, 1)), displayValues(path, 1, folder, ['+Wi', '1'])),
  ).toBeLessThanOrEqual(1);
});
