import { join } from 'node:path';
import { expect, test } from 'vitest';
import { realValue } from '#app/imaging/values';
import { Pictures } from '#main/codecs/pictures/pictures';
import { filesUnder, hasSharedData, sharedData } from './support/data';
import { ctSlice, writeObjects } from './support/objects';
import { temporaryFolder, viewbox, viewboxJson } from './support/viewbox';

const library = temporaryFolder();
const fileWith = (overrides) => writeObjects(temporaryFolder(), [ctSlice(0, { size: 128, ...overrides })])[0];
const radiograph = { Modality: 'MG', PixelSpacing: undefined, ImagerPixelSpacing: [0.2, 0.2] };

test.each([
  [{ PixelSpacing: [2, 0.5] }, 50, 'mm', 'calibrated'],
  [radiograph, 20, 'mm', 'detector'],
  [{ ...radiograph, EstimatedRadiographicMagnificationFactor: 1.25 }, 16, 'mm', 'estimated'],
  [
    { ...radiograph, PixelSpacing: [0.15, 0.15], EstimatedRadiographicMagnificationFactor: 1.25 },
    15,
    'mm',
    'calibrated',
  ],
  [{ PixelSpacing: undefined }, 100, 'px', 'none'],
])('a line of 100 columns on %j', async (overrides, value, unit, calibration) => {
  expect(await viewboxJson(library, 'measure', fileWith(overrides), '--line', '10,5,110,5')).toEqual({
    value: expect.closeTo(value, 9),
    unit,
    calibration,
  });
});

test('a point, and bad usage', async () => {
  const file = fileWith({ RescaleIntercept: -1024 });
  expect(await viewboxJson(library, 'measure', file, '--point', '24.9,3')).toEqual({
    value: -1000,
    unit: 'HU',
  });
  for (const args of [[], ['--point', '128,0'], ['--line', '1,2,3']])
    expect((await viewbox(library, 'measure', file, ...args)).status).toBe(2);
});

test.skipIf(!hasSharedData)('a real ultrasound image is measured by its region', async () => {
  const result = await viewboxJson(
    library,
    'measure',
    join(sharedData, 'pixels/us-palette-segmented.dcm'),
    '--line',
    '200,150,200,250',
  );
  expect(result).toEqual({ value: expect.closeTo(38.2653, 3), unit: 'mm', calibration: 'region' });
});

test.skipIf(!hasSharedData)('the PET reference object reads 0.20, 1.00 and 4.00 SUV', async () => {
  const pictures = new Pictures();
  const values = [];
  for (const path of filesUnder(join(sharedData, 'series/pet-suv-reference'))) {
    const frame = await pictures.frame(path, 1);
    frame.pixels.forEach((stored, i) => stored > 0 && values.push(realValue(frame, i)));
  }
  values.sort((a, b) => a - b);
  expect([values[0], values[values.length >> 1], values.at(-1)].map((value) => value.toFixed(2))).toEqual([
    '0.20',
    '1.00',
    '4.00',
  ]);
});
