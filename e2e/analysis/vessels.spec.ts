import { join } from 'node:path';
import { LIBRARY } from '#app/contract/studies';
import { evenly } from '#app/volume/testing/phantom';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, requestFrom, test, viewportOf } from '../support/window.ts';
import { brightPart, dragMouse, openPlanes, textOf, writeScan } from '../volume/support.ts';
import { worklistRow } from '../window/screen.ts';

/** From head to feet: 12 mm wide, a waist of 4, and then 8. */
function vessel([x, y, z]) {
  const radius = Math.abs(z) < 4 ? 2 : z > 0 ? 6 : 4;
  return 40 + 760 * Math.min(1, Math.max(0, 0.5 + (radius - Math.hypot(x, y)) / 1.5));
}

test('two clicks measure a vessel, whose figures follow its edits and outlast a crash', async ({
  launch,
  folder,
}) => {
  const library = join(folder, 'library');
  writeScan(join(folder, 'ct'), vessel, { offsets: evenly(61, 1) });
  await viewboxJson(library, 'import', join(folder, 'ct'));
  const first = await launch({ library });
  let { page } = first;
  const card = () => page.locator('.path-card');
  const figure = async (name) =>
    Number(new RegExp(`${name} ([\\d.]+)`).exec((await card().allTextContents()).join())?.[1]);
  const expectFigure = (name, value, by) =>
    expect.poll(() => figure(name)).toBeCloseTo(value, -Math.log10(2 * by));
  const onCoronal = async (x, z) => {
    const { at, perMm } = await brightPart(page, 2);
    return [at[0] + x * perMm, at[1] - z * perMm] as const;
  };
  await worklistRow(page, 'Doe').dblclick();
  await openPlanes(page);
  await page.keyboard.press('Alt+c');
  await expect(page.locator('.paths-panel')).toContainText('Click in the vessel');
  await page.mouse.click(...(await onCoronal(1, 25)));
  await page.mouse.click(...(await onCoronal(20, -25)));
  await expect(page.locator('.toast')).toContainText('The second point has 40 HU');
  await page.mouse.click(...(await onCoronal(1, 25)));
  await page.mouse.click(...(await onCoronal(-1, -25)));
  await expectFigure('Length', 50, 1);
  await expectFigure('Narrowest', 4, 0.3);
  await expect(textOf(page, 5)).toContainText(/Vessel 1(3\.[789]|4\.[012]) mm/);
  const [outline, lumen] = [
    await viewportOf(page, 5).locator('.lumen').boundingBox(),
    await brightPart(page, 5),
  ];
  expect(outline.width / lumen.perMm).toBeCloseTo(4, -0.2);
  expect(outline.x + outline.width / 2).toBeCloseTo(lumen.at[0], -0.7);

  const plot = page.getByRole('slider', { name: 'Diameter and area' });
  await plot.click({ position: { x: 50, y: 8 } });
  await expect(textOf(page, 5)).toContainText(/Vessel 1(11\.9|12\.[01]) mm, 11\d mm²/);
  await page.getByRole('button', { name: 'Reference here' }).click();
  await expectFigure('Stenosis', 67, 3);
  const knob = await plot.locator('[data-mark=reference]').boundingBox();
  await dragMouse(page, [knob.x + knob.width / 2, knob.y + knob.height / 2], [knob.x + 140, knob.y]);
  await expectFigure('Stenosis', 50, 3);

  await page.mouse.click(...(await onCoronal(4.5, 0)), { button: 'right' });
  await page.getByRole('menuitem', { name: 'Take the path through here' }).click();
  await expect(card()).toContainText(/No stenosis is given\. At 2\d mm along the line there is no lumen/);
  await page.getByRole('button', { name: 'Undo the edit' }).click();
  await expectFigure('Stenosis', 50, 3);
  await dragMouse(page, await onCoronal(0, 25), await onCoronal(0, 15));
  await expectFigure('Length', 40, 1);
  await expect(card()).toContainText('then edited by hand');
  await page.getByRole('textbox', { name: 'Name of the path' }).fill('Left carotid');
  await page.keyboard.press('Enter');
  await page.keyboard.press('F2');
  await page.getByRole('button', { name: 'Insert measurements' }).click();
  await expect(page.getByRole('textbox', { name: 'Findings' })).toHaveValue(
    /Left carotid: (49|50|51)% stenosis by diameter, lumen [\d.]+ mm against [\d.]+ mm at a chosen reference .*edited by hand/,
  );
  const [{ uid }] = await requestFrom(page, 'studies.search', { source: LIBRARY });
  const kept = async () => JSON.stringify(await requestFrom(page, 'drafts.get', { draftKey: uid }));
  await expect.poll(kept).toContain('"name":"Left carotid"');

  first.app.process().kill('SIGKILL');
  ({ page } = await launch({ library }));
  await page.keyboard.press('Control+1');
  await worklistRow(page, 'Doe').dblclick();
  await expect(viewportOf(page, 1)).toHaveAttribute('aria-busy', 'false');
  await page.keyboard.press('Alt+c');
  await page
    .getByRole('listitem', { name: 'Left carotid' })
    .getByRole('button', { name: 'Show its views' })
    .click();
  await expectFigure('Stenosis', 50, 3);
  await expectFigure('Length', 40, 1);
  await page.getByRole('button', { name: 'Delete the path' }).click();
  await expect(page.locator('.viewport', { hasText: 'Cross-section' })).toHaveCount(0);
  await expect.poll(kept).not.toContain('"paths"');
  await page.locator('.toast').getByRole('button', { name: 'Undo' }).click();
  await expect(card()).toHaveCount(1);
});
