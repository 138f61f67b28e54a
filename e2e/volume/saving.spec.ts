import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseFile } from '#app/dicom/parse-file';
import { ball, evenly } from '#app/volume/testing/phantom';
import { LOOPBACK, startStorescp } from '../support/peers.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, test, viewportOf } from '../support/window.ts';
import { brightPart, crosshairIn, dragMouse, openPlanes, textOf, within, writeScan } from './support.ts';

test('slabs and rotations become valid series that can be sent, and a snapshot brings the work back', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  const sources = writeScan(join(folder, 'ct'), ball([6, 0, 0], 20), { size: 48, offsets: evenly(31, 1) });
  await viewboxJson(library, 'import', ...sources);
  await page.getByRole('row', { name: /Doe/ }).dblclick();
  await openPlanes(page);
  const { knobs } = await crosshairIn(page, 1);
  await dragMouse(page, knobs[0], [knobs[0][0] - 10, knobs[0][1] + 40]);
  await page.getByRole('button', { name: 'In all' }).click();
  await page.getByRole('button', { name: 'MIP', exact: true }).click();
  await page.keyboard.press('d');
  const dialog = page.getByRole('dialog', { name: 'Save as a series' });
  const save = async (n, fields, count, number) => {
    await viewportOf(page, n).click({ position: { x: 10, y: 120 } });
    await page.getByRole('button', { name: 'Save series…' }).click();
    for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label).fill(value);
    await expect(dialog.getByRole('status')).toHaveText(`${count} images`);
    await dialog.getByRole('button', { name: 'Save' }).click();
    await expect(
      page.getByRole('button', { name: new RegExp(`^Series ${number},.* ${count} images`) }),
    ).toBeVisible();
    await expect(dialog).toBeHidden();
  };
  await save(2, { 'From image': '20', 'To image': '40', 'Spacing in mm': '4' }, 6, 2);
  await save(4, { 'Images in a step': '12', Description: 'Turning' }, 3, 3);

  await viewportOf(page, 2).click({ position: { x: 10, y: 120 } });
  const before = { text: await textOf(page, 2).textContent(), picture: await brightPart(page, 2) };
  await page.keyboard.press('l');
  await dragMouse(page, before.picture.at, [
    before.picture.at[0],
    before.picture.at[1] + 10 * before.picture.perMm,
  ]);
  await page.keyboard.press('Shift+K');
  await expect(page.getByRole('button', { name: /^Series 4, Snapshot/ })).toBeVisible();
  await page.keyboard.press('Control+k');
  await page.keyboard.type('structured report');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('button', { name: /Measurements/ }).first()).toBeVisible();
  await page.getByRole('button', { name: 'Back to 2D' }).click();

  await page.getByRole('button', { name: /^Series 2,/ }).click();
  for (let i = 0; i < 3; i++) await page.keyboard.press('ArrowDown');
  await expect(textOf(page)).toContainText('Image 4 of 6');
  expect((await brightPart(page)).size).toEqual(within([20, 20], 0.5));
  await page.getByRole('button', { name: /^Series 4,/ }).click();
  await page.getByRole('button', { name: 'Resume this view' }).press('Enter');
  await expect(textOf(page, 2)).toHaveText(before.text);
  expect(await brightPart(page, 2)).toEqual(before.picture);
  await expect(textOf(page, 4)).toContainText('3D');
  await page.keyboard.press('k');
  await expect(page.locator('.toast-text', { hasText: 'marked it as a key image' })).toBeVisible();

  // A state brings back a measurement on a reformat after it has been deleted.
  await page.keyboard.press('Control+s');
  await page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
  await expect(page.locator('.toast-text', { hasText: 'for 31 images, with 1 markup' })).toBeVisible();
  await page.keyboard.press('Control+b');
  await expect(page.getByText('1 image · not saved')).toBeVisible();
  const remove = page.getByRole('button', { name: 'Delete the markup' });
  await remove.press('Enter');
  await expect(remove).toHaveCount(0);
  await page.getByRole('button', { name: /^UNNAMED/ }).press('Enter');
  await expect(page.getByRole('button', { name: /^Length.*MIP/ })).toContainText('10.0 mm');

  const made = (await viewboxJson(library, 'list', '--level', 'instance')).filter(
    ({ SeriesNumber }) => SeriesNumber !== '1',
  );
  expect(made).toHaveLength(13);
  const known = errorsIn(sources[0]);
  for (const { path } of made) expect(errorsIn(path).filter((error) => !known.includes(error))).toEqual([]);
  const kinds = made.map(({ path }) => parseFile(readFileSync(path)).dataSet.string('ImageType'));
  expect(new Set(kinds)).toEqual(
    new Set(['DERIVED\\SECONDARY\\AXIAL\\MIP', 'DERIVED\\SECONDARY\\VRT', 'DERIVED\\SECONDARY', '']),
  );
  expect(made.map(({ SOPClassUID }) => SOPClassUID)).toContain('1.2.840.10008.5.1.4.1.1.88.34');
  const peer = await startStorescp();
  try {
    await viewboxJson(
      library,
      'send',
      `PEER@${LOOPBACK}:${peer.port}`,
      ...made.map(({ SOPInstanceUID }) => SOPInstanceUID),
    );
    expect(readdirSync(peer.folder)).toHaveLength(13);
  } finally {
    await peer[Symbol.asyncDispose]();
  }
});
