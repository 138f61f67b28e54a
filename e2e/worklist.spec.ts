import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { localDateTime } from '#app/dicom/format';
import { ctSlice, range, writeObjects } from './support/objects.ts';
import { viewbox, viewboxJson } from './support/viewbox.ts';
import { expect, openSettings, readViewport, showScreen, test } from './support/window.ts';

const daysAgo = (days) => localDateTime(new Date(new Date().setDate(new Date().getDate() - days))).date;
const rowsOf = (page) => page.getByRole('grid', { name: 'Studies' }).getByRole('rowgroup').getByRole('row');
const patientsOf = (page) => rowsOf(page).locator('.patient bdi');
const button = (page, name) => page.getByRole('button', { name, exact: true });

async function add({ library }, folder, objects) {
  const result = await viewbox(library, 'import', ...writeObjects(folder, objects));
  expect(result.status, result.stderr).toBe(0);
}

const people = () => [
  ctSlice(1, { study: 1, PatientName: 'Müller^Anna', PatientID: 'P-100', StudyDate: daysAgo(0) }),
  ctSlice(1, {
    study: 2,
    PatientName: 'Doe^Jane',
    PatientID: 'P-200',
    StudyDate: daysAgo(1),
    Modality: 'MR',
  }),
  ctSlice(1, { study: 3, PatientName: 'Yamada^Tarou=山田^太郎', PatientID: 'Q-300', StudyDate: daysAgo(5) }),
  ctSlice(1, { study: 4, PatientName: '<b>Bold</b>^"%_', PatientID: 'Q-400', StudyDate: '20240131' }),
];

test('the empty library shows how to reach the station, and makes a demo patient', async ({ launch }) => {
  const station = await launch({ settings: { station: { aeTitle: 'READING1', accessOffered: false } } });
  const { page } = station;
  await expect(page.getByRole('definition')).toHaveText([
    'READING1',
    /^127\.0\.0\.1/,
    String(await station.port()),
  ]);
  await button(page, 'Not now').click();
  await expect(button(page, 'Allow other machines')).toBeHidden();
  expect(await viewboxJson(station.library, 'config', 'get', 'station')).toMatchObject({
    'station.host': '127.0.0.1',
    'station.accessOffered': true,
  });

  await button(page, 'Load demo patient').click();
  await expect(rowsOf(page).locator('.badge')).toHaveText(['Synthetic', 'Synthetic', 'Synthetic'], {
    timeout: 60_000,
  });
  await rowsOf(page).filter({ hasText: 'CT' }).first().dblclick();
  expect((await readViewport(page)).onImage(0.01, 0.01)).toEqual([0, 0, 0]);
  await expect(page.getByText('Prior', { exact: true }).first()).toBeVisible();

  await page.keyboard.press('Control+k');
  await page.getByRole('combobox', { name: 'Find a command' }).fill('demo');
  await page.keyboard.press('Enter');
  await expect(page.getByPlaceholder('Name, patient ID')).toHaveValue('Demo, Synthetic');
  await expect(rowsOf(page)).toHaveCount(3);
});

test('searching, chips, sorting and saved searches', async ({ launch, folder }) => {
  const station = await launch();
  const { page } = station;
  await add(station, folder, people());
  const [anna, jane, tarou, bold] = [
    'Müller, Anna',
    'Doe, Jane',
    'Yamada, Tarou (山田, 太郎)',
    '<b>Bold</b>, "%_',
  ];
  await expect(patientsOf(page)).toHaveText([anna, jane, tarou, bold]);
  await expect(rowsOf(page).last().getByRole('gridcell')).toContainText([
    'Q-400',
    'Feb 3, 1970',
    '53 y, F',
    'Jan 31, 2024, 10:15',
    'CT',
    'Head',
    'ACC4',
    '1',
  ]);

  const search = page.getByRole('searchbox');
  for (const [text, found] of [
    ['muller', [anna]],
    ['Jane Doe', [jane]],
    ['q-', [tarou, bold]],
    ['acc2', [jane]],
    ['山田', [tarou]],
    ['"%_', [bold]],
    ['nobody', []],
  ]) {
    await search.fill(text);
    await expect(patientsOf(page)).toHaveText(found);
  }
  await button(page, 'Clear the search').click();

  for (const [chip, found] of [
    ['Today', [anna]],
    ['Yesterday', [jane]],
    ['Week', [anna, jane, tarou]],
    ['CT', [anna, tarou]],
  ]) {
    await button(page, chip).click();
    await expect(patientsOf(page)).toHaveText(found);
  }
  await button(page, 'Saved searches').click();
  await page.getByRole('menuitem', { name: 'Save this search…' }).click();
  await page.getByRole('textbox', { name: 'Name' }).fill('CT this week');
  await page.keyboard.press('Enter');
  await button(page, 'Clear').click();

  await button(page, 'Patient').click();
  await expect(patientsOf(page)).toHaveText([bold, jane, anna, tarou]);
  await button(page, 'Patient').click();
  await expect(patientsOf(page)).toHaveText([tarou, anna, jane, bold]);
  await button(page, 'Saved searches').click();
  await page.getByRole('menuitem', { name: 'CT this week' }).click();
  await expect(patientsOf(page)).toHaveText([tarou, anna]);

  await page.getByLabel('Add a filter').selectOption('Study date');
  await page.getByLabel('Study date is').selectOption('on or before');
  await page.getByRole('textbox', { name: 'Study date' }).fill('2024-02-01');
  await expect(patientsOf(page)).toHaveText([bold]);
  await page.getByLabel('Add a filter').selectOption('Description');
  await page.getByRole('textbox', { name: 'Description' }).fill('knee');
  await expect(patientsOf(page)).toHaveText([]);
  await page.getByRole('textbox', { name: 'Description' }).fill('EA');
  await expect(patientsOf(page)).toHaveText([bold]);
});

test('the keyboard alone finds and opens a study, and reaches the end of a long list', async ({
  launch,
  folder,
}) => {
  const station = await launch();
  const { page } = station;
  await add(
    station,
    folder,
    range(450).map((n) =>
      ctSlice(1, { study: n, PatientName: `Case${n}^X`, PatientID: `${n}`, StudyDate: daysAgo(n) }),
    ),
  );
  await expect(page.getByText('450 studies')).toBeVisible();
  expect(await rowsOf(page).count()).toBeLessThan(60);

  await page.keyboard.press('Control+f');
  await page.keyboard.press('ArrowDown');
  const selected = page.getByRole('row', { selected: true });
  await expect(selected).toContainText('Case1, X');
  await page.keyboard.press('End');
  await expect(selected).toContainText('Case450, X');
  await expect(selected).toBeInViewport();
  await page.keyboard.press('Control+a');
  const panel = page.getByRole('region', { name: 'Selected study' });
  await expect(panel.getByRole('heading')).toHaveText('450 studies');
  await page.keyboard.press('Delete');
  await expect(page.getByRole('dialog')).toContainText('Move 450 studies to the bin?');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();

  await page.keyboard.press('Control+f');
  await expect(page.getByRole('searchbox')).toBeFocused();
  await page.keyboard.type('case333\n');
  await expect(selected).toHaveText([/Case333, X/]);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('tab', { selected: true })).toContainText('Case333');
});

test('marks, deleting, undoing and the bin', async ({ launch, folder }) => {
  const station = await launch();
  const { page, library } = station;
  await add(
    station,
    folder,
    range(3).map((n) => ctSlice(n)),
  );
  const row = rowsOf(page).first();
  await row.click();
  await expect(
    page.getByRole('button', { name: /^Open Series 1, CT, 3 images/ }).locator('img'),
  ).toBeVisible();

  await button(page, 'Mark as read').click();
  await expect(row.getByRole('img', { name: 'Read' })).toBeVisible();
  await add(station, folder, [ctSlice(4)]);
  await expect(row.getByRole('img', { name: 'Read' })).toBeHidden();

  await button(page, 'Protect').click();
  await expect(row.getByRole('img', { name: 'Protected' })).toBeVisible();
  await row.click();
  await page.keyboard.press('Delete');
  await expect(page.getByText('This study is protected').first()).toBeVisible();
  await button(page, 'Dismiss').click();
  await button(page, 'Remove protection').click();

  await button(page, 'Delete').click();
  await expect(page.getByText('The library is empty')).toBeVisible();
  await button(page, 'Undo').click();
  await expect(row.locator('.number')).toHaveText('4');

  await row.click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await showScreen(page, 'Bin');
  await expect(page.getByRole('row', { name: /Test, Alpha/ })).toContainText('4 objects');
  await button(page, 'Restore').click();
  await expect(page.locator('.toast', { hasText: /^Restored \d+ objects?\./ })).toBeVisible();
  await expect(page.getByText('The bin is empty.')).toBeVisible();
  expect(await viewboxJson(library, 'list', '--level', 'instance')).toHaveLength(4);

  await page.getByRole('tab', { name: 'Worklist' }).click();
  await row.click();
  await page.keyboard.press('Delete');
  await showScreen(page, 'Bin');
  await button(page, 'Empty the bin').click();
  await button(page, 'Erase').click();
  await expect(page.getByText('The bin is empty.')).toBeVisible();
  expect(await viewboxJson(library, 'list')).toEqual([]);
});

test('held objects are compared, settled, and leave a history', async ({ launch, folder }) => {
  const station = await launch();
  const { page, library } = station;
  await add(station, folder, [
    ctSlice(1),
    ...[2, 3].map((n) => ctSlice(n, { PatientName: 'Other^Beta' })),
    ctSlice(4, { PatientID: 'Z-9', PatientName: 'Third^Gamma' }),
  ]);
  await expect(rowsOf(page).getByRole('img', { name: '3 objects are held' })).toBeVisible();
  await rowsOf(page).click();
  await button(page, 'Mark as read').click();
  await expect(page.getByRole('dialog')).toContainText('3 objects are held');
  await button(page, 'Cancel').click();

  await showScreen(page, 'Held');
  const cards = page.getByRole('region', { name: 'Same study, different patient' });
  await expect(cards.first().locator('.differs td')).toHaveText(['Other, Beta', 'Test, Alpha']);
  await expect(cards.first().locator('img')).toHaveCount(2);
  await cards.first().getByRole('button', { name: "Merge, keeping the library's details" }).click();
  await button(page, 'Merge').click();
  await expect(cards).toHaveCount(1);
  await button(page, 'Keep separately').click();
  await button(page, 'Keep').click();
  await expect(page.getByText('Nothing is held.')).toBeVisible();

  const studies = await viewboxJson(library, 'list');
  expect(studies.map((study) => [study.PatientName, study.NumberOfStudyRelatedInstances]).sort()).toEqual([
    ['Test^Alpha', '3'],
    ['Third^Gamma', '1'],
  ]);
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await rowsOf(page).filter({ hasText: 'Alpha' }).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Change history' }).click();
  await expect(
    page
      .getByRole('dialog')
      .getByRole('row', { name: /Patient Name/ })
      .getByRole('cell'),
  ).toHaveText(['Other, Beta', 'Test, Alpha']);
});

test('settings take effect at once, refuse bad values, and check the library', async ({ launch, folder }) => {
  const station = await launch();
  const { page, library } = station;
  await add(
    station,
    folder,
    range(2).map((n) => ctSlice(n)),
  );
  await openSettings(page, 'Station');

  const title = page.getByLabel('AE title', { exact: true }).first();
  await title.fill('A TITLE THAT IS TOO LONG');
  await title.press('Enter');
  await expect(page.getByRole('alert')).toContainText('1 to 16');
  await title.fill('ROOM2');
  await title.press('Enter');
  await expect(page.locator('.status-bar')).toContainText('ROOM2');

  await openSettings(page, 'Library');
  await page.getByLabel('Compare patients by').selectOption('ID, birth date and sex');
  await page.getByLabel('DICOM keyword').fill('ConversionType');
  await page.getByLabel('Value', { exact: true }).fill('WSD');
  await page.keyboard.press('Enter');
  await expect
    .poll(() => viewboxJson(library, 'config', 'get', 'intake'))
    .toMatchObject({
      'intake.patientFields': ['PatientID', 'PatientBirthDate', 'PatientSex'],
      'intake.repairDefaults': { Modality: 'OT', ConversionType: 'WSD' },
    });
  await viewbox(library, 'config', 'set', 'storage.binDays', '30');
  await expect(page.getByLabel('Keep the bin for')).toHaveValue('30');

  rmSync((await viewboxJson(library, 'list', '--level', 'instance'))[0].path);
  await button(page, 'Check the files').click();
  await expect(page.getByText('Checked 2 files: 1 problem.')).toBeVisible();
  await button(page, 'Repair').click();
  await expect(page.getByText('The index was rebuilt.')).toBeVisible();
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await expect(rowsOf(page).getByRole('img', { name: /1 object is missing/ })).toBeVisible();
  await rowsOf(page).click();
  await button(page, 'Clear warning').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Clear' }).click();
  await expect(rowsOf(page).getByRole('img')).toHaveCount(0);
});

test('Settings sets the detail of the log, and saves a support bundle', async ({ launch, folder }) => {
  const { app, page, library } = await launch();
  const path = join(folder, 'support.zip');
  await app.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
  }, path);
  await openSettings(page, 'Library');
  await page.getByLabel('Log detail').selectOption('Every request and association');
  await expect.poll(() => viewboxJson(library, 'config', 'get', 'log.level')).toBe('debug');
  await button(page, 'Save a support bundle…').click();
  await expect(page.getByText('Saved the support bundle.', { exact: true })).toBeVisible();
  expect(Buffer.from(unzipSync(readFileSync(path))['viewbox.log']).toString()).toContain('settings.set');
});
