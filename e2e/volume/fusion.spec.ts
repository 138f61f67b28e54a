import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseFile } from '#app/dicom/parse-file';
import { circle, segmentation, structureSet } from '#app/volume/overlays/testing/sets';
import { ball, evenly } from '#app/volume/testing/phantom';
import { hasSharedData, sharedData } from '../support/data.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { ON_BOTH, expect, expectDrawn, readViewport, test, viewportOf } from '../support/window.ts';
import { writeImage } from '../window/images.ts';
import { dragMouse, textOf, within, writePet, writeScan } from './support.ts';

const SPOT = [14, -8, 0];
const SPACE = '2.25.7002';
const writeCt = (folder) => writeScan(join(folder, 'ct'), () => 200, { offsets: evenly(31, 2) });

/** Where one channel of a viewport's picture outshines the others: its middle, and the millimetres from the viewport's. */
async function colouredPart(page, n, channel) {
  await expect(viewportOf(page, n)).toHaveAttribute('aria-busy', 'false');
  await expectDrawn(viewportOf(page, n));
  return viewportOf(page, n).evaluate((viewport, channel) => {
    const canvas = viewport.querySelector('.stage canvas');
    const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let [count, x, y] = [0, 0, 0];
    for (let i = 0; i < width * height; i++)
      if (data[4 * i + channel] > data[4 * i + ((channel + 1) % 3)] + 20)
        [count, x, y] = [count + 1, x + (i % width) + 0.5, y + Math.floor(i / width) + 0.5];
    const [, length, unit] = /([\d.]+) (cm|mm)/.exec(viewport.querySelector('.scale').textContent);
    const perMm =
      viewport.querySelector('.scale-bar').getBoundingClientRect().width / length / (unit === 'cm' ? 10 : 1);
    const box = canvas.getBoundingClientRect();
    const offset = [(x / count - width / 2) / perMm, (y / count - height / 2) / perMm];
    return { area: count / perMm ** 2, at: [box.x + x / count, box.y + y / count], offset, perMm };
  }, channel);
}

const button = (page, name) => page.getByRole('button', { name, exact: true });
const labelsOf = (page, n) => viewportOf(page, n).locator('.markup-layer');
async function choose(page, menu, name) {
  await page.getByRole('toolbar', { name: 'Fusion' }).getByRole('button', { name: menu }).click();
  await page.getByRole('menuitem', { name }).click();
}

test(
  'one click fuses PET and CT, with the spot on its side, and a sphere and a probe give SUV',
  ON_BOTH,
  async ({ launch, folder }) => {
    writeCt(folder);
    writePet(folder, SPOT);
    writePet(folder, SPOT, { SeriesNumber: 3, SeriesDescription: 'NAC', CorrectedImage: ['DECY'] });
    writePet(folder, SPOT, { SeriesNumber: 4, FrameOfReferenceUID: '2.25.9' });
    const { page } = await launch({ paths: [folder] });
    await page.getByRole('button', { name: /^Series 1,/ }).click();
    await readViewport(page, 1);
    await button(page, 'Fuse').click();
    await expect(textOf(page, 4)).toContainText('Rotating MIP');
    const { offset, at, perMm } = await colouredPart(page, 1, 0);
    expect(offset).toEqual(within([14, -8], 0.5));
    await expectDrawn(viewportOf(page, 1), 'volume fused');
    expect((await colouredPart(page, 2, 0)).offset).toEqual(within([14, 0], 0.5));
    await expect(textOf(page, 1)).toContainText('Fused with Series 2');
    await expect(viewportOf(page, 1).getByLabel('Colour bar: 0 to 6 SUVbw')).toBeVisible();

    await choose(page, 'Colours', 'Green');
    await page.getByRole('spinbutton', { name: /^To/ }).fill('3');
    await page.getByLabel('PET opacity').fill('100');
    await expect(viewportOf(page, 2).getByLabel('Colour bar: 0 to 3 SUVbw')).toBeVisible();
    const shot = await readViewport(page, 1);
    expect(shot.at(shot.width / 2 + 14 * perMm, shot.height / 2 - 8 * perMm)).toEqual([0, 255, 0]);

    await button(page, 'SUV sphere').click();
    await dragMouse(page, at, [at[0], at[1] + 16 * perMm]);
    const sphere = /Max 3\.00 SUVbw, Mean (0\.9|1\.0)\d, peak 3\.00, 1[67]\.\d cm³, 3[12]\.\d mm across/;
    await expect(labelsOf(page, 1)).toHaveAccessibleName(sphere);
    await page.keyboard.press('Control+z');
    await expect(labelsOf(page, 1)).toHaveCount(0);
    await page.keyboard.press('Control+y');
    await page.keyboard.press('p');
    await page.mouse.click(...(await colouredPart(page, 2, 1)).at);
    await expect(labelsOf(page, 2)).toHaveAccessibleName(/200 HU, PET 3\.00 SUVbw/);

    await choose(page, 'Fused series', 'Series 4');
    await expect(page.locator('.toasts')).toContainText('different frames of reference');
    await choose(page, 'Fused series', 'Series 3');
    await expect(textOf(page, 1)).toContainText('No SUV. The image is not corrected for attenuation.');
    await button(page, 'Remove PET').click();
    expect((await colouredPart(page, 1, 1)).area).toBe(0);
    await expect(labelsOf(page, 1)).toHaveAccessibleName(sphere);
    await page.keyboard.press('Control+b');
    await expect(page.getByRole('region', { name: 'Measurements' })).toContainText('peak 3.00');
  },
);

test(
  'segments and structures show on stored slices and on planes, and can be switched and gone to',
  ON_BOTH,
  async ({ launch, folder }) => {
    writeCt(folder);
    writePet(folder, SPOT);
    const segments = [{ name: 'Node', colour: [0, 0, 255], paint: ball([-15, 10, 12], 16, 1) }];
    const scan = { size: 50, orientation: [1, 0, 0, 0, 0, -1], offsets: evenly(50, 1) };
    writeImage(join(folder, 'seg.dcm'), {
      ...segmentation(segments, scan, { space: SPACE }),
      SeriesNumber: 5,
    });
    const contours = [-22, -20, -18].flatMap((z) => [circle([10, 5, z], 12), circle([10, 5, z], 6)]);
    const ring = structureSet([{ name: 'Ring', colour: [0, 255, 0], contours }], SPACE);
    writeImage(join(folder, 'rs.dcm'), { ...ring, SeriesNumber: 6 });
    const { page, library } = await launch();
    await viewboxJson(library, 'import', folder);
    await page.getByRole('row', { name: /Doe/ }).dblclick();
    await readViewport(page, 1);
    await page.keyboard.press('Alt+1');
    await page.getByRole('button', { name: /^Series 1,/ }).click();
    await page.getByRole('button', { name: /^Series 5,/ }).click();
    await expect(textOf(page, 1)).toContainText('Node');
    expect((await colouredPart(page, 1, 2)).offset).toEqual(within([-15, 10], 0.5));
    await page.getByRole('button', { name: /RT Structure Set.*1 object/ }).click();
    await expect(textOf(page, 1)).toContainText('Ring');
    await expect(viewportOf(page, 1).getByLabel('Outlines')).toBeVisible();
    const { offset, area } = await colouredPart(page, 1, 1);
    expect(offset).toEqual(within([10, 5], 0.5));
    expect(area).toBeCloseTo(Math.PI * (12 ** 2 - 6 ** 2), -2);

    await viewportOf(page, 1).click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Lay PET over this view' }).click();
    await viewportOf(page, 1).hover();
    await button(page, 'Go to Node').click();
    await expect(textOf(page, 1)).toContainText('Fused with Series 2');
    await button(page, 'MPR').click();
    await button(page, 'Go to Node').click();
    expect((await colouredPart(page, 2, 2)).offset).toEqual(within([-15, -12], 0.5));
    expect((await colouredPart(page, 3, 2)).offset).toEqual(within([10, -12], 0.5));
    await page.getByRole('checkbox', { name: 'Node' }).uncheck();
    expect((await colouredPart(page, 3, 2)).area).toBe(0);

    await page.getByRole('checkbox', { name: 'Node' }).check();
    await viewportOf(page, 1).click({ position: { x: 10, y: 120 } });
    await button(page, 'Save series…').click();
    await page.getByLabel('From image').fill('10');
    await page.getByLabel('To image').fill('16');
    await page.getByLabel('Spacing in mm').fill('12');
    await button(page, 'Save').click();
    await expect(page.locator('.toasts')).toContainText('Saved 2 images as series 7');
    const saved = (await viewboxJson(library, 'list', '--level', 'instance')).filter(
      ({ SeriesNumber }) => SeriesNumber === '7',
    );
    expect(
      saved.map(({ path }) => parseFile(readFileSync(path)).dataSet.string('ImageComments')).sort(),
    ).toEqual([
      'Fused with Series 2. Hot iron from 0 to 6 SUVbw',
      'Fused with Series 2. Hot iron from 0 to 6 SUVbw. Node',
    ]);
    await page.getByRole('button', { name: /^Series 7,/ }).click();
    await page.keyboard.press('Home');
    await expect(textOf(page, 1)).toContainText('Image 1 of 2');
    expect((await colouredPart(page, 1, 2)).offset).toEqual(within([-15, 10], 0.5));
    await page.keyboard.press('End');
    await expect(textOf(page, 1)).toContainText('Image 2 of 2');
    expect((await colouredPart(page, 1, 0)).offset).toEqual(within([14, -8], 0.5));

    await page.getByRole('button', { name: /^Series 2,/ }).click();
    await button(page, 'MPR').click();
    await expect(textOf(page, 3)).toContainText('Sagittal · Series 2');
  },
);

test.describe('on real series', () => {
  test.skip(!hasSharedData, 'The shared data is absent.');

  test('a sphere on the SUV reference object reads 0.20, 1.00 and 4.00', async ({ launch }) => {
    const { page } = await launch({ paths: [join(sharedData, 'series/pet-suv-reference')] });
    await readViewport(page);
    await button(page, 'Fuse').click();
    await expect(page.locator('.toasts')).toContainText('no CT or MR series');
    await viewportOf(page).hover();
    for (let i = 0; i < 10; i++) await page.keyboard.press('ArrowDown');
    await expect(textOf(page)).toContainText('Image 11 of 20');
    await readViewport(page);
    await page.keyboard.press('Shift+S');
    const { x, y, width, height } = await viewportOf(page).locator('.stage').boundingBox();
    const at = (column, row) => [x + width / 2 + ((column - 128) * height) / 256, y + (row * height) / 256];
    for (const [column, row, suv] of [
      [158.5, 128.5, '4.00'],
      [128.5, 100.5, '1.00'],
      [98.5, 128.5, '0.20'],
    ]) {
      await dragMouse(page, at(column, row), at(column, row + 2.7));
      await expect(labelsOf(page)).toHaveAccessibleName(
        new RegExp(`Max ${suv} SUVbw, Mean ${suv}, peak ${suv}`),
      );
    }
  });

  test('a segmentation without its images says so, and shows its frames', async ({ launch }) => {
    const { page } = await launch({ paths: [join(sharedData, 'documents/seg-liver.dcm')] });
    await page.getByRole('button', { name: /^Series 1,/ }).click();
    await expect(page.locator('.toasts')).toContainText('no images that it lies on');
    await expect(textOf(page)).toContainText('1 of 3');
  });

  test('a sarcoma opens fused with its contour in three planes, and is hot', async ({ launch }) => {
    const paths = [
      'series/sarcoma-two-studies/2000-09-07-ct',
      'series/sarcoma-two-studies/2000-09-07-pet',
      'documents/rtstruct-sarcoma.dcm',
    ];
    const { page } = await launch({ paths: paths.map((path) => join(sharedData, path)) });
    await page.getByRole('button', { name: /267 images/ }).click();
    await button(page, 'Fuse').click();
    await page.getByRole('button', { name: /RT Structure Set.*1 object/ }).click();
    for (const n of [1, 2, 3]) await expect(textOf(page, n)).toContainText('GTV_Mass_CT');
    await readViewport(page, 4);
    const { at, perMm } = await colouredPart(page, 1, 0);
    await button(page, 'SUV sphere').click();
    await dragMouse(page, at, [at[0], at[1] + 40 * perMm]);
    await expect(labelsOf(page, 1)).toHaveAccessibleName(/Max [6-9]\.\d\d SUVbw, Mean 2\.\d\d, peak [4-7]\./);
  });
});
