import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, IN_BROWSERS, test, typeInto } from '../support/window.ts';

const NAME = '</script><b>Eve</b>';
const slice = (n, own) => ctSlice(n, { PatientName: NAME, ...own });
/** 16 × 16, with one value in the upper left quarter and another in the rest. */
const quarter = (inside, outside) =>
  new Uint8Array(Uint16Array.from(range(256, 0), (i) => (i < 128 && i % 16 < 8 ? inside : outside)).buffer);
const ct = { RescaleIntercept: -1000, WindowCenter: 0, WindowWidth: 256 };
const unplaced = { ImagePositionPatient: undefined, ImageOrientationPatient: undefined };

const objects = [
  // By position they run 1, 3, 2, 4.
  ...[1, 3, 2, 4].map((z, i) =>
    slice(i + 1, { ...ct, ImagePositionPatient: [0, 0, z], PixelData: quarter(1000 + 10 * z, 2000) }),
  ),
  slice(1, {
    series: 2,
    PhotometricInterpretation: 'MONOCHROME1',
    PixelSpacing: [2, 1],
    LossyImageCompression: '01',
    VOILUTSequence: [{ LUTDescriptor: [2, 0, 16], LUTData: new Uint8Array([0, 0, 0, 128]) }],
    PixelData: quarter(0, 1),
  }),
  slice(1, {
    ...unplaced,
    series: 3,
    NumberOfFrames: 40,
    size: 1,
    SamplesPerPixel: 3,
    PlanarConfiguration: 0,
    PhotometricInterpretation: 'RGB',
    BitsAllocated: 8,
    BitsStored: 8,
    HighBit: 7,
    PixelData: Uint8Array.from(range(40).flatMap((n) => [200, n, 30])),
  }),
  slice(1, { series: 4, size: 1024, PixelData: new Uint8Array(randomBytes(2 ** 21)) }),
  slice(1, {
    series: 5,
    Modality: 'SR',
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
    PixelData: undefined,
    ValueType: 'CONTAINER',
    ContentSequence: [{ RelationshipType: 'CONTAINS', ValueType: 'TEXT', TextValue: 'No <i>lesion</i>' }],
  }),
];

test("a disc's viewer shows its frames and reports from file://", IN_BROWSERS, async ({ page, folder }) => {
  const [input, disc, library] = ['input', 'disc', 'library'].map((name) => join(folder, name));
  writeObjects(input, objects);
  const broken = slice(1, { series: 6, PixelData: { fragments: [new Uint8Array(64)] } });
  writeFileSync(join(input, 'broken.dcm'), encodeFile(broken, '1.2.840.10008.1.2.4.70'));
  const order = ['export', input, '--extras', 'viewer', '--to'];
  const [plan] = await Promise.all([
    viewboxJson(library, ...order, join(folder, 'unwritten'), '--plan'),
    viewboxJson(`${library}2`, ...order, disc),
  ]);
  const sectors = readdirSync(join(disc, 'VIEWER'), { recursive: true }).map((name) =>
    Math.ceil(statSync(join(disc, 'VIEWER', name)).size / 2048),
  );
  expect(sectors.reduce((a, b) => a + b) * 2048).toBeLessThan(plan.discs[0].bytes.extras);

  await page.goto(pathToFileURL(join(disc, 'INDEX.HTM')).href);
  page.setDefaultTimeout(15_000);
  const stage = page.locator('#stage');
  const press = (name) => page.getByRole('button', { name }).click();
  /** From the middle, in heights of the canvas. */
  const expectPixel = (u, v, colour) =>
    expect
      .poll(() =>
        page.locator('canvas').evaluate(
          (canvas, [u, v]) => [
            ...canvas
              .getContext('2d')
              .getImageData(canvas.width / 2 + u * canvas.height, (0.5 + v) * canvas.height, 1, 1)
              .data.slice(0, 3),
          ],
          [u, v],
        ),
      )
      .toEqual(Array.isArray(colour) ? colour : [colour, colour, colour]);

  await expect(page.getByRole('heading')).toHaveText(NAME);
  await expect(stage).toContainText('Not for diagnosis');
  await expect(page.locator('#left, #right, #top, #bottom')).toHaveText(['R', 'L', 'A', 'P']);
  await stage.hover();
  for (const z of range(4)) {
    await expect(stage).toContainText(`Image ${z} of 4`);
    await expectPixel(-0.25, -0.25, 128 + 10 * z);
    await page.mouse.wheel(0, 100);
  }
  await expectPixel(0.25, -0.25, 255);
  await expectPixel(-0.25, 0.25, 255);

  // 1,000 HU is far outside the file's window.
  await typeInto(page.getByLabel('Level'), '1050');
  await page.keyboard.press('Enter');
  await expectPixel(0.25, 0.25, 78);
  await stage.hover();
  await page.mouse.down();
  const box = await stage.boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2 - 75);
  await page.mouse.up();
  await expect(stage).toContainText('W 256  L 986 HU');
  await expectPixel(0.25, 0.25, 142);
  await page.getByLabel('Window').selectOption('Brain');
  await expectPixel(-0.25, -0.25, 129);

  await press(/^2 · CT/);
  await expect(stage).toContainText('Lossy compression');
  await expectPixel(-0.2, -0.25, 255);
  await expectPixel(0.2, 0.25, 127);
  await expectPixel(0.28, 0.25, 0);
  await press('Zoom in');
  await expectPixel(0.28, 0.25, 127);

  await press(/^3 · CT/);
  await page.keyboard.press('End');
  await expectPixel(0, 0, [200, 40, 30]);

  await press(/^6 · CT/);
  await expect(page.getByRole('alert')).toContainText(/cannot be shown.*damaged/);
  await expectPixel(0, 0, 0);
  await press(/^5 · SR/);
  await expect(page.frameLocator('iframe').getByText('No <i>lesion</i>')).toBeVisible();

  rmSync(join(disc, 'VIEWER/D0000000'), { recursive: true });
  await press(/^1 · CT/);
  await expect(page.getByRole('alert')).toContainText('is missing or damaged');
});
