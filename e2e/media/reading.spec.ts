import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileIdOf, makeDisc, place, slice } from '../../main/library/inputs/testing/discs.ts';
import { filesUnder } from '../support/data.ts';
import { range, writeObjects } from '../support/objects.ts';
import { startStorescp } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';

test('a mounted disc is browsed, viewed, forwarded, and imported for a patient of the library', async ({
  launch,
  folder,
}) => {
  await using scp = await startStorescp();
  const shown = {
    WindowCenter: 128,
    WindowWidth: 256,
    PixelData: new Uint8Array(new Uint16Array(256).fill(200).buffer),
  };
  const alpha = [1, 2].flatMap((series) => range(3).map((n) => slice(n, { series, ...shown })));
  const beta = slice(1, { study: 2, PatientName: 'Other^Beta', PatientID: 'B-2' });
  const disc = makeDisc(join(folder, 'PATIENT_CD'), [...alpha, beta]);
  for (const object of alpha) place(disc, { ...object, PatientName: 'Test^Alfa' });
  rmSync(join(disc, fileIdOf(alpha[5])));

  process.env.VIEWBOX_MOUNTS = disc;
  const node = { id: 'main', alias: 'Main', aeTitle: 'ANY', host: scp.host, port: scp.port };
  const { page, library } = await launch({ settings: { nodes: { known: [node] } } }).finally(
    () => delete process.env.VIEWBOX_MOUNTS,
  );
  await viewboxJson(
    library,
    'import',
    ...writeObjects(join(folder, 'ours'), [slice(1, { study: 7, PatientID: 'H-7' })]),
  );
  const button = (name) => page.getByRole('button', { name, exact: true });
  const dialog = page.getByRole('dialog');

  await button('Open PATIENT_CD').click();
  await expect(button('1 file skipped')).toBeVisible();
  await page.getByRole('row', { name: /Alpha.*A-1/ }).click();
  await expect(page.locator('.series-tile')).toHaveText([/Series 1 CT · 3$/, /Series 2 CT · 2 of 3/]);
  await expect(page.locator('.study-warning')).toContainText('1 file could not be read');

  await page.getByRole('button', { name: /^Open Series 1/ }).click();
  await expect(viewportOf(page)).toContainText('Test, Alfa');
  const { width, height, at } = await readViewport(page);
  expect(at(Math.floor(width / 2), Math.floor(height / 2))).toEqual([200, 200, 200]);

  await button('Import').click();
  await expect(dialog.getByRole('row', { name: /^Name/ })).toHaveText('NameTest, AlfaTest, Alpha');
  await expect(dialog.getByLabel("Keep the files' values")).toBeChecked();
  await dialog.getByLabel(/^Series 2/).uncheck();
  await dialog.getByLabel('A node').check();
  await dialog.getByLabel('Type new values').check();
  await dialog.getByLabel('Birth date').fill('1970-02-30');
  await expect(button('Forward 3 objects')).toBeDisabled();
  await dialog.getByLabel('Birth date').fill('1971-04-05');
  await dialog.getByLabel('Name', { exact: true }).fill('Doe, Jane');
  await button('Forward 3 objects').click();
  const arrived = () => filesUnder(scp.folder).filter((path) => readFileSync(path).includes('19710405'));
  await expect.poll(arrived).toHaveLength(3);
  expect(readFileSync(arrived()[0]).includes('Doe^Jane')).toBe(true);
  expect(await viewboxJson(library, 'list')).toHaveLength(1);

  await page.getByRole('tab', { name: 'Worklist' }).click();
  await button('Choose what to import…').click();
  await expect(dialog.getByLabel('Assign to a patient')).toBeDisabled();
  await dialog.getByRole('checkbox', { name: /Beta/ }).uncheck();
  await dialog.getByLabel('Assign to a patient in the library (1 alike)').check();
  await dialog.getByLabel(/H-7.*similar name, same birth date/).check();
  await dialog.getByLabel('Accession number').fill('OURS1');
  await button('Import 5 objects').click();
  await expect(page.locator('.toast', { hasText: 'Imported 5 objects. Skipped IM3' })).toBeVisible();
  expect(await viewboxJson(library, 'list', '-k', 'AccessionNumber=OURS1')).toMatchObject([
    { PatientID: 'H-7', PatientName: 'Test^Alpha', NumberOfStudyRelatedInstances: '5' },
  ]);
});
