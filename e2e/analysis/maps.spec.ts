import { viewboxJson } from '../support/viewbox.ts';
import { expect, expectDrawn, ON_BOTH, readViewport, test, viewportOf } from '../support/window.ts';
import { dragMouse } from '../volume/support.ts';
import { choose, overlayOf, pointAtViewport, worklistRow } from '../window/screen.ts';
import { writePhases } from './phases.ts';

test(
  'a region gives its curve over time, and a map is laid over its series and saved',
  ON_BOTH,
  async ({ launch, folder }) => {
    const { page, library } = await launch({ settings: { volume: { leastSlices: 4 } } });
    writePhases(folder);
    await viewboxJson(library, 'import', folder);
    await worklistRow(page, 'Doe').dblclick();
    await readViewport(page);
    await page.keyboard.press('Control+b');
    await page.getByRole('button', { name: 'Ellipse', exact: true }).click();
    const { x, y } = await pointAtViewport(page);
    await dragMouse(page, [x + 50, y - 50], [x + 150, y + 50]);
    await page.locator('.curve').getByText('Values').click();
    await expect(page.locator('.curve tr')).toHaveText(['SecondsMean', '0100.0', '90200.0', '180150.0']);

    await page.getByRole('button', { name: 'Make a map' }).click();
    await expect(page.getByRole('menuitem', { name: 'ADC' })).toBeDisabled();
    await page.getByRole('menuitem', { name: 'Wash-out 2-3' }).click();
    await expect(overlayOf(page)).toContainText('In colour: Wash-out 2-3');
    await expect(viewportOf(page).getByRole('img', { name: 'Colour bar: 10 to 50 %' })).toBeVisible();
    // The left half does not change, and the right loses a quarter.
    const colouredHalves = async () => {
      await expectDrawn(viewportOf(page), 'fused');
      const { onImage } = await readViewport(page);
      return [0.15, 0.9].map((u) => new Set(onImage(u, 0.5)).size > 1);
    };
    await expect.poll(colouredHalves).toEqual([false, true]);
    await page.mouse.move(x + 100, y + 100);
    await expect(page.locator('.pointed')).toHaveText(/ · 25 %$/);
    const controls = page.getByRole('group', { name: 'Wash-out 2-3' });
    await controls.getByLabel('From').fill('30');
    await expect.poll(colouredHalves).toEqual([false, false]);
    await controls.getByLabel('From').fill('-20');
    await expect.poll(colouredHalves).toEqual([true, true]);
    await controls.getByLabel('From').fill('10');
    await choose(page, 'Plane', 'Coronal plane');
    await expect(overlayOf(page)).toContainText(/Coronal/);
    await expect.poll(colouredHalves).toEqual([false, true]);
    await controls.getByLabel('Opacity').fill('0');
    await expect.poll(colouredHalves).toEqual([false, false]);
    await choose(page, 'Plane', 'As acquired');

    await controls.getByRole('button', { name: 'Save as a series' }).click();
    await expect(page.getByRole('button', { name: /Wash-out 2-3, 4 images/ })).toBeVisible();
    await controls.getByRole('button', { name: 'Remove' }).click();
    await expect(overlayOf(page)).not.toContainText('In colour');
    await page.locator('.toast').getByRole('button', { name: 'Show' }).click();
    await expect(overlayOf(page)).toContainText(/Wash-out 2-3.*Rainbow/);
    await page.mouse.move(x + 100, y + 100);
    await expect(page.locator('.pointed')).toHaveText('25 %');
  },
);
