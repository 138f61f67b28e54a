import { join } from 'node:path';
import { ON_BOTH } from '../support/back-ends.ts';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';
import { dragMouse, openPlanes } from '../volume/support.ts';
import { slice, upTo, words, writeImage } from './images.ts';
import { overlayOf, pointAtViewport } from './screen.ts';

test(
  'typed windows, own presets, corner text, colour, sharpening and free rotation',
  ON_BOTH,
  async ({ launch, folder }) => {
    // The right half is 150 HU and the left 100, with a black and a white corner.
    const PixelData = words((x, y) => (y < 4 && x < 8 ? 255 * Number(x < 4) : x < 32 ? 100 : 150));
    for (const z of upTo(8))
      writeImage(
        join(folder, `${z}.dcm`),
        slice(2 * z, 0, { InstanceNumber: z, PixelData, KVP: 120, ConvolutionKernel: 'B30f' }),
      );
    const { page } = await launch({ paths: [folder] });
    const shade = async (x, y = 0.5) => (await readViewport(page)).onImage(x, y);
    expect(await shade(0.75)).toEqual([150, 150, 150]);
    const { x, y } = await pointAtViewport(page);
    await page.mouse.move(x + 3, y);
    const pointed = page.locator('.pointed');
    await expect(pointed).toHaveText('150 HU');

    // Sharpening shows, and leaves the values alone.
    await page.keyboard.press('Shift+I');
    await expect(overlayOf(page)).toContainText('Sharpened: light');
    expect((await shade(32.7 / 64))[0]).toBeGreaterThan(155);
    await expect(pointed).toHaveText('150 HU');
    await page.keyboard.press('Backspace');

    await page.keyboard.press('Shift+W');
    await page.keyboard.type('1,000');
    await page.getByLabel('Keep as a preset for CT').fill('Narrow');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('dialog').getByRole('alert')).toContainText('Type 1,000 as 1000');
    await page.getByLabel('Width').fill('100');
    await page.getByRole('textbox', { name: 'Level' }).fill('125');
    await page.getByLabel('On key').selectOption('1');
    await page.getByRole('button', { name: 'Save and apply' }).click();
    await expect(page.getByRole('dialog')).toHaveCount(0);
    await page.keyboard.press('0');
    await page.keyboard.press('1');
    await expect(overlayOf(page)).toContainText(/Narrow · W 100\s+L 125/);
    expect(await shade(0.25)).toEqual([64, 64, 64]);
    await page.keyboard.press('Shift+C');
    await expect(overlayOf(page)).toContainText('Hot iron');
    expect(await shade(0.25)).toEqual([129, 0, 0]);

    await expect(overlayOf(page)).toContainText('120 kVp');
    await page.getByRole('button', { name: 'View', exact: true }).click();
    await page.getByRole('menuitem', { name: 'Choose the corner text' }).click();
    await page.getByLabel('kVp').uncheck();
    await page.getByLabel('Kernel').check();
    await page.getByRole('button', { name: 'Save', exact: true }).click();
    await expect(overlayOf(page)).toContainText('Kernel B30f');
    await expect(overlayOf(page)).not.toContainText('kVp');

    // Turned 60° clockwise, the patient's left is at the bottom and a little to the right.
    await page.keyboard.press('Shift+Z');
    await dragMouse(page, [x + 200, y], [x + 100, y + 173]);
    await expect(overlayOf(page)).toContainText('Turned 60° clockwise');
    await expect(overlayOf(page).locator('.edge')).toHaveText(['PR', 'AL', 'RA', 'LP']);
    const turned = await readViewport(page);
    const around = (dx, dy) => turned.at(turned.width / 2 + dx, turned.height / 2 + dy);
    expect([around(-100, 80), around(-100, 40)]).toEqual([await shade(0.5, 0.75), [129, 0, 0]]);
    expect(around(-100, 80)[1]).toBeGreaterThan(100);
    await page.mouse.move(x - 100, y + 80);
    await expect(pointed).toHaveText('150 HU');
    await page.keyboard.press('h');
    await expect(overlayOf(page).locator('.edge')).toHaveText(['AL', 'PR', 'RA', 'LP']);

    // The patient stands once, and a plane takes a colour map too.
    await page.keyboard.press('Backspace');
    await openPlanes(page);
    await expect(page.locator('.viewport').getByText('Doe').filter({ visible: true })).toHaveCount(1);
    await viewportOf(page, 1).dispatchEvent('pointerdown');
    await page.keyboard.press('1');
    await page.keyboard.press('Shift+C');
    await expect.poll(async () => (await readViewport(page, 1)).onImage(0.25, 0.75)).toEqual([129, 0, 0]);
  },
);
