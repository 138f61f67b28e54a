import { ball, evenly } from '#app/volume/testing/phantom';
import { ON_BOTH, expect, readViewport, test, viewportOf } from '../support/window.ts';
import { brightPart, dragMouse, textOf, within, writeScan } from './support.ts';

test(
  'a rendering shows a marker on its side from every view, and follows its presets, stops and crop',
  ON_BOTH,
  async ({ launch, folder }) => {
    const marker = ball([20, -10, 8], 20);
    writeScan(folder, (at) => 2 * marker(at) - 1000, { size: 80, offsets: evenly(50, 1) });
    const { page } = await launch({ paths: [folder] });
    const choose = async (menu, name) => {
      await page.getByRole('toolbar', { name: 'Volume' }).getByRole('button', { name: menu }).click();
      await page.getByRole('menuitem', { name, exact: true }).click();
    };
    const cube = viewportOf(page).locator('.orientation-marker text');
    await readViewport(page);
    await page.getByRole('button', { name: '3D', exact: true }).click();
    await expect(cube).toHaveText(['A']);
    await expect(textOf(page)).toContainText('in projection');
    expect((await brightPart(page)).offset).toEqual(within([20, -8], 0.5));
    await expect(textOf(page)).not.toContainText('Reduced quality');

    await choose('Viewpoint', 'From the head');
    await expect(cube).toHaveText(['H']);
    await expect(textOf(page).locator('.edge')).toHaveText([...'LRAP']);
    expect((await brightPart(page)).offset).toEqual(within([-20, -10], 0.5));
    await choose('Viewpoint', 'From the front');
    const { at } = await brightPart(page);
    await dragMouse(page, at, [at[0] - 200, at[1]]);
    await expect(cube).toHaveText(['L']);
    expect((await brightPart(page)).offset).toEqual(within([-10, -8], 0.5));

    await choose('3D: Bone', 'MIP');
    await expect(textOf(page)).toContainText('Rotating MIP');
    expect((await brightPart(page)).size).toEqual(within([19, 19], 0.6));
    await choose('3D: MIP', 'Skin');
    await page.getByRole('button', { name: 'Adjust' }).click();
    const colour = async () => {
      const [{ offset, perMm }, { width, height, at: pixel }] = [
        await brightPart(page),
        await readViewport(page),
      ];
      return pixel(width / 2 + offset[0] * perMm, height / 2 + offset[1] * perMm);
    };
    expect((await colour())[1]).toBeGreaterThan(150);
    for (const name of ['Stop 1', 'Stop 2', 'Stop 3']) {
      await page.getByRole('button', { name }).click();
      await page.getByLabel('Colour').fill('#ff0000');
    }
    await expect(page.getByRole('button', { name: '3D: Edited' })).toBeVisible();
    expect(await colour()).toEqual([255, expect.closeTo(30, -1.4), expect.closeTo(30, -1.4)]);

    // The volume ends 25 mm above the middle, so this leaves what is below the marker's centre.
    await page.getByLabel('From the head').fill('17');
    await expect(textOf(page)).toContainText('3D, cropped');
    const { offset, size } = await brightPart(page);
    expect(offset[1] - size[1] / 2).toBeCloseTo(-8, 0);
    await page.getByRole('button', { name: 'Show all' }).click();
    await page.getByRole('button', { name: 'MPR', exact: true }).click();
    await expect(textOf(page, 4)).toContainText('3D');
  },
);
