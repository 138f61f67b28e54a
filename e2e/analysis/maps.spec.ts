import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test } from '../support/window.ts';
import { dragMouse } from '../volume/support.ts';
import { overlayOf, pointAtViewport, worklistRow } from '../window/screen.ts';
import { writePhases } from './phases.ts';

test('a region gives its curve over time, and a map is made and shown', async ({ launch, folder }) => {
  const { page, library } = await launch();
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
  await expect(page.getByRole('button', { name: /Wash-out 2-3, 4 images/ })).toBeVisible();
  await page.locator('.toast').getByRole('button', { name: 'Show' }).click();
  await expect(overlayOf(page)).toContainText(/Wash-out 2-3.*Rainbow/);
  await page.mouse.move(x + 100, y + 100);
  await expect(page.locator('.pointed')).toHaveText('25 %');
});
