import { join } from 'node:path';
import { mosaic } from '#app/imaging/testing/mosaics';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';
import { openPlanes, textOf } from '../volume/support.ts';
import { slice, upTo, words, writeImage, writeSlices } from './images.ts';
import { command, drag, expectImage, pointAtViewport } from './screen.ts';

const card = (page, name) => page.getByRole('button', { name });

test('a mosaic opens as slices and planes, and its markup is saved with the stored picture', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  await command(
    library,
    'import',
    writeImage(join(folder, 'mosaic.dcm'), mosaic({ normal: [0, 0, 1], columns: 16, rows: 16 })),
  );
  await page.getByRole('row', { name: /Doe/ }).dblclick();
  await expectImage(page, 1, 7);
  await pointAtViewport(page);
  await page.keyboard.press('ArrowDown');
  await expectImage(page, 2, 7);
  await page.keyboard.press('l');
  await drag(page, 'left', 60, 0);
  await page.keyboard.press('Control+s');
  await page.getByLabel('Label').press('Enter');
  await expect(
    page.getByText('Saved a presentation state for 1 image, with 1 markup.').first(),
  ).toBeVisible();
  await openPlanes(page);
});

test('the planes of a biplane run hang side by side, scroll as one, and change together', async ({
  launch,
  folder,
}) => {
  for (const run of [1, 2])
    for (const [plane, other] of ['AB', 'BA']) {
      const uidOf = (name) => `2.25.7001.${run}.${'AB'.indexOf(name) + 1}`;
      writeImage(join(folder, `${run}${plane}.dcm`), {
        SOPInstanceUID: uidOf(plane),
        Modality: 'XA',
        // The second planes come in the other order.
        SeriesNumber: plane === 'A' ? run : 10 - run,
        ImageType: ['ORIGINAL', 'PRIMARY', `BIPLANE ${plane}`],
        ReferencedImageSequence: [{ ReferencedSOPInstanceUID: uidOf(other) }],
        NumberOfFrames: 3,
        PixelData: words((x) => x * run, 64, 3 * 64),
      });
    }
  const { page } = await launch({ paths: [folder] });
  await expect(textOf(page, 1)).toContainText(/Plane A.*Series 1/);
  await expect(textOf(page, 2)).toContainText(/Plane B.*Series 9/);
  await page.keyboard.press('ArrowDown');
  await expect(textOf(page, 2)).toContainText('Image 2 of 3');
  await card(page, /^Series 2,/).click();
  await expect(textOf(page, 1)).toContainText(/Plane A.*Series 2/);
  await expect(textOf(page, 2)).toContainText(/Plane B.*Series 8/);
});

test('SPECT fuses with a CT that has a stray slice', async ({ launch, folder }) => {
  writeSlices(folder, upTo(8));
  writeImage(join(folder, 'stray.dcm'), slice(20, 255, { InstanceNumber: 9 }));
  const { ImageOrientationPatient, FrameOfReferenceUID, PixelSpacing } = slice(0, 0);
  writeImage(join(folder, 'nm.dcm'), {
    Modality: 'NM',
    SeriesNumber: 2,
    ImageType: ['ORIGINAL', 'PRIMARY', 'RECON TOMO', 'EMISSION'],
    FrameOfReferenceUID,
    PixelSpacing,
    NumberOfFrames: 8,
    SliceVector: upTo(8),
    SpacingBetweenSlices: -5,
    DetectorInformationSequence: [{ ImagePositionPatient: [0, 0, 40], ImageOrientationPatient }],
    PixelData: words((x) => (x < 32 ? 0 : 100), 64, 8 * 64),
  });
  const { page } = await launch({ paths: [folder] });
  await expect(textOf(page, 3)).toContainText(/Slice \d/);
  await page.getByRole('button', { name: 'Fuse', exact: true }).click();
  await expect(textOf(page, 3)).toContainText('Fused with Series 2');
  await expect(textOf(page, 3)).toContainText('Left out: image 5 (instance 9)');
  await expect(textOf(page, 3)).not.toContainText('PET');
  const { at, width, height } = await readViewport(page, 1);
  const redAt = (x) => at(Math.round(width * x), Math.round(height * 0.4))[0];
  expect(redAt(0.6) - redAt(0.4)).toBeGreaterThan(100);
  await page.getByRole('button', { name: 'Remove SPECT' }).click();
});

test('a segment that only names its radiograph lies on it', async ({ launch, folder }) => {
  const SOPInstanceUID = '2.25.7001.5';
  writeImage(join(folder, 'dx.dcm'), { Modality: 'DX', SOPInstanceUID, PixelData: words(() => 0) });
  writeImage(join(folder, 'seg.dcm'), {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.66.4',
    Modality: 'SEG',
    SeriesNumber: 2,
    SegmentationType: 'BINARY',
    SegmentSequence: [{ SegmentNumber: 1, SegmentLabel: 'Lesion' }],
    SourceImageSequence: [{ ReferencedSOPInstanceUID: SOPInstanceUID }],
    PixelData: words((x, y) => Number(x < 32 && y < 32)),
  });
  const { page } = await launch({ paths: [folder] });
  await card(page, /^Series 2,/).click();
  await expect(viewportOf(page)).toContainText('Lesion');
  const { onImage } = await readViewport(page);
  expect([onImage(0.25, 0.25)[0] > 50, onImage(0.75, 0.25)[0], onImage(0.25, 0.75)[0]]).toEqual([true, 0, 0]);
});
