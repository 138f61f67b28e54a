import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { viewboxJson } from '../support/viewbox.ts';
import { ON_BOTH, expect, readViewport, test, viewportOf } from '../support/window.ts';
import { brightPart, crosshairIn, dragMouse, openPlanes, textOf, within, writeScan } from './support.ts';

const TILTED = {
  size: 96,
  orientation: [1, 0, 0, 0, 0.939693, -0.34202],
  travel: [0, 0, 1],
  offsets: evenly(48, 1.5),
};
/** To the left, the front and the head. */
const CENTRE = [12, -8, 6];

async function turn(page, n, degrees) {
  const { centre, knobs } = await crosshairIn(page, n);
  const [dx, dy] = [knobs[0][0] - centre[0], knobs[0][1] - centre[1]];
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  await dragMouse(page, knobs[0], [centre[0] + dx * cos - dy * sin, centre[1] + dx * sin + dy * cos]);
}

async function centreOnBall(page) {
  for (const n of [1, 2])
    await dragMouse(page, (await crosshairIn(page, n)).centre, (await brightPart(page, n)).at);
}

test(
  'a sphere is round, true and on its side in straight and oblique planes, and measurements on them last',
  ON_BOTH,
  async ({ launch, folder }) => {
    const library = join(folder, 'library');
    let station = await launch({ library });
    let { page } = station;
    const files = writeScan(join(folder, 'ct'), ball(CENTRE, 30), TILTED);
    await viewboxJson(library, 'import', ...files.slice(19, 29));
    await page.getByRole('row', { name: /Doe/ }).dblclick();
    await openPlanes(page);
    // The planes take in the slices that come after them.
    const early = await textOf(page, 1).textContent();
    await viewboxJson(library, 'import', ...files);
    await expect(page.getByRole('button', { name: /^Series 1, CT, 48 images/ })).toBeVisible();
    for (const n of [1, 2, 3]) await expect(viewportOf(page, n)).toHaveAttribute('aria-busy', 'false');
    await expect(textOf(page, 2)).not.toContainText('Cut off');
    await expect(textOf(page, 1)).toContainText(/Location [-\d.]+ mm/.exec(early)[0]);
    await centreOnBall(page);
    const offsets = [
      [12, -8],
      [12, -6],
      [-8, -6],
    ];
    for (const [i, letters] of ['RLAP', 'RLHF', 'APHF'].entries()) {
      const { size, offset, at } = await brightPart(page, i + 1);
      expect(size).toEqual(within([30, 30], 0.6));
      expect(offset).toEqual(within(offsets[i], 1));
      expect((await crosshairIn(page, i + 1)).centre).toEqual(within(at, 6));
      await expect(textOf(page, i + 1).locator('.edge')).toHaveText([...letters]);
    }

    const before = await crosshairIn(page, 3);
    await turn(page, 1, 30);
    await expect(textOf(page, 2)).toContainText('Oblique coronal');
    await expect(textOf(page, 2).locator('.edge.right')).toHaveText('LP');
    await turn(page, 2, -25);
    await expect(textOf(page, 1)).toContainText('Oblique axial');
    expect((await crosshairIn(page, 3)).centre).toEqual(within(before.centre, 1));
    for (const n of [1, 2, 3]) expect((await brightPart(page, n)).size).toEqual(within([30, 30], 0.6));

    const { at, perMm } = await brightPart(page, 3);
    await page.keyboard.press('l');
    await dragMouse(page, [at[0] - 15 * perMm, at[1]], [at[0] + 15 * perMm, at[1]]);
    await page.keyboard.press('p');
    await page.mouse.click(at[0], at[1] + 8 * perMm);
    await page.keyboard.press('Control+b');
    const items = () => page.getByRole('region', { name: 'Measurements' }).getByRole('listitem');
    const expected = [/Oblique sagittal, image \d+(29\.[789]|30\.[0-3]) mm/, /1000 HU/];
    await expect(items()).toHaveText(expected);

    await station.close();
    station = await launch({ library });
    page = station.page;
    await readViewport(page);
    await expect(items()).toHaveText(expected);
    await items().first().getByRole('button').first().click();
    await expect(textOf(page)).toContainText('Oblique sagittal');
    expect((await brightPart(page)).size).toEqual(within([30, 30], 0.6));
    await page.getByRole('button', { name: 'Straighten' }).click();
    await expect(page.locator('.viewport-overlay', { hasText: 'Oblique' })).toHaveCount(0);
    await page.getByRole('button', { name: 'Back to 2D' }).click();
    await expect(textOf(page)).toContainText('of 48');
  },
);

test(
  'slabs reach as far as they say, and a drawn path is laid out straight with its sections',
  ON_BOTH,
  async ({ launch, folder }) => {
    const onArc = (degrees) => [
      -25 * Math.cos((degrees * Math.PI) / 180),
      -25 * Math.sin((degrees * Math.PI) / 180),
    ];
    // Half a ring, 10 mm thick, in front of the middle.
    const arch = ([x, y, z]) => (y < 3 ? ball([0, 0, 0], 10)([Math.hypot(x, y) - 25, 0, z]) : 0);
    writeScan(folder, arch, { size: 81, offsets: evenly(41, 1) });
    const { page } = await launch({ paths: [folder] });
    await openPlanes(page);
    const axial = await crosshairIn(page, 1);
    const { perMm } = await brightPart(page, 1);
    const onAxial = ([x, y]) => [axial.centre[0] + x * perMm, axial.centre[1] + y * perMm];

    await dragMouse(page, axial.centre, onAxial([0, 10]));
    expect((await brightPart(page, 2)).any).toBe(false);
    await page.getByRole('button', { name: 'In all' }).click();
    await page.getByRole('button', { name: 'MIP', exact: true }).click();
    await expect(textOf(page, 2)).toContainText('10 mm thick');
    expect((await brightPart(page, 2)).any).toBe(false);
    await page.getByLabel('Slab').fill('20');
    await expect(textOf(page, 2)).toContainText('Coronal MIP');
    expect((await brightPart(page, 2)).size).toEqual(within([60, 10], 0.6));
    await page.getByRole('button', { name: 'MinIP' }).click();
    expect((await brightPart(page, 1)).any).toBe(false);
    await page.getByRole('button', { name: 'Average' }).click();
    await page.getByLabel('Slab').fill('40');
    await expect(textOf(page, 1)).toContainText('40 mm thick');
    // 10 of the 40 mm are white.
    expect((await readViewport(page, 1)).onImage(0.5 + 17.7 / 81, 0.5 - 17.7 / 81)[0]).toBeCloseTo(64, -0.7);
    await page.getByRole('button', { name: 'Average' }).click();

    await page.getByRole('button', { name: 'Curved' }).click();
    for (const degrees of [180, 150, 120, 90, 60, 30]) await page.mouse.click(...onAxial(onArc(degrees)));
    await page.mouse.dblclick(...onAxial(onArc(0)));
    await expect(textOf(page, 4)).toContainText('on the straightened surface');
    await expect(textOf(page, 4).locator('.edge')).toHaveText([...'RLHF']);
    expect((await brightPart(page, 4)).size).toEqual(within([Math.PI * 25, 10], 1.2));
    await viewportOf(page, 5).click({ position: { x: 20, y: 150 } });
    await page.getByLabel('Section width').fill('24');
    await expect(textOf(page, 5)).toContainText('Cross-section');
    expect((await brightPart(page, 5)).size).toEqual(within([10, 10], 0.5));
    const curved = await brightPart(page, 4);
    await dragMouse(page, curved.at, [curved.at[0] + 20 * curved.perMm, curved.at[1]]);
    await expect(textOf(page, 5)).toContainText(/(58|59|60)\.0 mm along the path/);
    // The path runs to the patient's left. That end is pulled 15 mm past the ring, and the curved view grows on that side.
    const end = await viewportOf(page, 1).locator('.path circle').nth(6).boundingBox();
    const [x, y] = [end.x + end.width / 2, end.y + end.height / 2];
    await dragMouse(page, [x, y], [x, y + 15 * (await brightPart(page, 1)).perMm]);
    await expect.poll(async () => (await brightPart(page, 4)).offset[0]).toBeLessThan(-3);
    await page.getByRole('button', { name: 'MIP', exact: true }).click();
    await page.keyboard.press('d');
    await expect(page.getByRole('button', { name: 'Back to 2D' })).toBeInViewport({ ratio: 1 });
    await page.keyboard.press('d');
    await page.getByRole('button', { name: 'Remove path' }).click();
    await expect(viewportOf(page, 4)).toHaveCount(0);

    await page.keyboard.press('c');
    await viewportOf(page, 1).click({ position: { x: 30, y: 150 } });
    await viewportOf(page, 1).click({ position: { x: 90, y: 150 } });
    await page.keyboard.press('x');
    await page.keyboard.press('Enter');
    await expect(viewportOf(page, 2)).toHaveCount(0);
  },
);

test(
  'a broken rule is named, and a volume too long or too large still shows',
  ON_BOTH,
  async ({ launch, folder }) => {
    writeScan(join(folder, 'few'), () => 1000, { size: 16, offsets: evenly(4, 1) });
    writeScan(
      join(folder, 'long'),
      () => 1000,
      { size: 16, offsets: [...evenly(2100, 0.5), 527] },
      { SeriesNumber: 2 },
    );
    const { page } = await launch({ paths: [folder], settings: { volume: { memoryMegabytes: 1 } } });
    await expect(page.getByRole('button', { name: /Series 2, CT, 2,?101 images/ })).toBeVisible();
    await page.getByRole('button', { name: /^Series 1/ }).click();
    await page.keyboard.press('x');
    await expect(page.locator('.toast-text')).toContainText(
      'size rule for volumes: it has 4 slices, and needs 5',
    );

    await page.getByRole('button', { name: /^Series 2/ }).click();
    // It has more slices than llvmpipe's textures, so there too the workers draw its planes.
    await openPlanes(page, 'frame');
    await expect(textOf(page, 2)).toContainText('Reduced to 8×8 a slice to fit in memory');
    await expect(textOf(page, 2)).toContainText('Interpolated: slices lie 0.5 mm to 2.25 mm apart');
    const whole = (await brightPart(page, 2)).size;
    expect(whole[1]).toBeGreaterThan(1040);

    await viewportOf(page, 2)
      .locator('.stage canvas')
      .evaluate((canvas) => {
        canvas.getContext('2d').reset();
        canvas.dispatchEvent(new Event('contextrestored'));
      });
    expect((await brightPart(page, 2)).size).toEqual(whole);
  },
);
