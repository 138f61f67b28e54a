import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { filesUnder } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';
import { brightPart, dragMouse, openPlanes, textOf, writeScan } from '../volume/support.ts';
import { run, worklistRow } from '../window/screen.ts';

const BALL = (Math.PI * 24 ** 3) / 6000;

test('a lesion is clicked, cut, undone, grown, saved and copied, and outlasts a crash', async ({
  launch,
  folder,
}) => {
  const library = join(folder, 'library');
  writeScan(join(folder, 'ct'), ball([0, 0, 0], 24), { offsets: evenly(41, 1) });
  await viewboxJson(library, 'import', join(folder, 'ct'));
  const first = await launch({ library });
  let { page } = first;
  const volume = async () =>
    Number(/Volume ([\d.]+) mL/.exec((await page.locator('.part-figures').allTextContents()).join())?.[1]);
  const expectVolume = (millilitres) =>
    expect.poll(volume).toBeCloseTo(millilitres, -Math.log10(0.1 * millilitres));
  const choose = async (menu, item) => {
    await page.locator('.parts-panel').getByRole('button', { name: menu, exact: true }).click();
    await page.getByRole('menuitem', { name: item }).click();
  };
  await worklistRow(page, 'Doe').dblclick();
  await openPlanes(page);
  await page.keyboard.press('Shift+Q');
  await expect(page.locator('.parts-panel')).toBeVisible();
  const {
    at: [x, y],
    perMm,
  } = await brightPart(page, 1);
  await page.mouse.click(x + 22 * perMm, y + 22 * perMm);
  await expect(page.locator('.toast')).toContainText('No edge was found');
  await page.mouse.click(x + 4 * perMm, y + 4 * perMm);
  await expectVolume(BALL);
  await expect(page.locator('.part-card')).toContainText(
    /Axes 2[45]\.\d × 2[45]\.\d mm.*automatic threshold/,
  );
  for (const n of [1, 2, 3]) await expect(textOf(page, n)).toContainText('Part 1');
  const isTinted = async (dx) => {
    const { at, width, height } = await readViewport(page, 1);
    const [red, green] = at(width / 2 + dx * perMm, height / 2 + 4 * perMm);
    return red > green;
  };
  expect([await isTinted(-6), await isTinted(6), await isTinted(20)]).toEqual([true, true, false]);

  await page.getByRole('button', { name: 'Scissors' }).click();
  await page.mouse.move(x, y - 20 * perMm);
  await page.mouse.down();
  for (const [dx, dy] of [
    [0, 20],
    [20, 20],
    [20, -20],
  ])
    await page.mouse.move(x + dx * perMm, y + dy * perMm);
  await page.mouse.up();
  await expectVolume(BALL / 2);
  expect([await isTinted(-6), await isTinted(6)]).toEqual([true, false]);
  await page.keyboard.press('Control+z');
  await expectVolume(BALL);

  await choose('Change', 'Add a margin');
  await page.keyboard.type('4');
  await page.keyboard.press('Enter');
  await expectVolume((Math.PI * 31.5 ** 3) / 6000);
  await page.getByRole('button', { name: 'Undo the change' }).click();
  await page.getByRole('textbox', { name: 'Name' }).fill('Mass');
  await page.keyboard.press('Enter');
  await choose('Save', 'As a segmentation');
  await expect(page.locator('.toast').last()).toContainText('Saved 1 part');

  // A stroke of 20 mm with a brush of 10, one slice thick.
  await choose('New', 'With the brush');
  await dragMouse(page, [x - 10 * perMm, y - 22 * perMm], [x + 10 * perMm, y - 22 * perMm]);
  await expectVolume((200 + 25 * Math.PI) / 1000);
  await expect.poll(async () => (await viewboxJson(library, 'list', '--level', 'series')).length).toBe(3);
  const written = filesUnder(join(library, 'files')).filter((path) =>
    /88\.33|66\.4/.test(readFileSync(path, 'latin1').slice(0, 300)),
  );
  expect(written.map(errorsIn)).toEqual([[], []]);
  const report = written.find((path) => readFileSync(path, 'latin1').slice(0, 300).includes('88.33'));
  expect((await run('dsrdump', [report])).stdout).toMatch(
    /"Mass"[^]*Referenced Segment[^]*"Volume"\)="7\.\d+" \(cm3/,
  );

  first.app.process().kill('SIGKILL');
  ({ page } = await launch({ library }));
  await page.keyboard.press('Control+1');
  await worklistRow(page, 'Doe').dblclick();
  await expect(viewportOf(page, 1)).toBeVisible();
  await page.keyboard.press('Shift+Q');
  await expect(page.locator('.part-card')).toHaveCount(2);
  await page.getByRole('listitem', { name: 'Mass' }).getByRole('button', { name: 'Go to it' }).click();
  await expectVolume(BALL);
  const before = await volume();
  await choose('New', 'Copy those of Mass');
  await expect(page.locator('.part-card').last()).toContainText('Copied from Mass');
  await expect.poll(volume).toBe(before);
});
