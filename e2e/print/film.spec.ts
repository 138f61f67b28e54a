import { join } from 'node:path';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, launchWindow, readViewport, test, viewportOf } from '../support/window.ts';
import { dragMouse, openPlanes } from '../volume/support.ts';
import { slice, writeImage } from '../window/images.ts';
import {
  addStudy,
  button,
  cellsOf,
  dragOn,
  greyAt,
  importAndOpen,
  levelsOf,
  patchOf,
  readCells,
  showFilm,
  writeMarked,
} from './screen.ts';

const patches = async (page) => (await readCells(page)).map(patchOf);

test('images are added, reordered, windowed, turned and removed', async ({ launch, folder }) => {
  const { page, library } = await launch();
  await showFilm(page);
  await expect(page.getByText('The film is empty')).toBeVisible();
  await expect(button(page, 'PDF…')).toBeDisabled();
  await viewboxJson(library, 'import', ...writeMarked(folder, 9));
  await addStudy(page, /Doe/, async (dialog) => {
    await dialog.getByLabel('One image in').fill('0');
    await expect(dialog.getByRole('alert')).toContainText('within 1 to 9');
    await dialog.getByLabel('One image in').fill('2');
    await dialog.getByLabel('From image').fill('2');
  });
  const cell = (n) => cellsOf(page).nth(n - 1);
  expect(await levelsOf(page)).toEqual([20, 40, 60, 80]);

  await dragOn(page, cell(1), cell(3));
  expect(await levelsOf(page)).toEqual([40, 60, 20, 80]);
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('Alt+ArrowRight');
  expect(await levelsOf(page)).toEqual([60, 40, 20, 80]);
  await dragOn(page, cell(4), page.locator('.film-box[data-empty]').last());
  await expect(cell(4)).toHaveAccessibleName(/^Cell 6,/);

  await page.keyboard.press('r');
  expect(await patches(page)).toEqual(['top left', 'top left', 'top left', 'top right']);
  await button(page, 'All images').click();
  await button(page, 'Flip top to bottom on film').click();
  expect(await patches(page)).toEqual(['bottom left', 'bottom left', 'bottom left', 'bottom right']);
  await page.getByLabel('Level', { exact: true }).fill('108');
  await page.keyboard.press('Enter');
  await expect.poll(() => levelsOf(page)).toEqual([80, 60, 40, 100]);
  await button(page, 'All images').click();

  // Down darkens by a width in 300 pixels.
  await button(page, 'Drag to window').click();
  await dragOn(page, cell(1), [0, 30]);
  await expect.poll(() => levelsOf(page)).toEqual([54, 60, 40, 100]);
  const { width } = await cell(2).boundingBox();
  await dragOn(page, cell(2), [width / 3, 0], { button: 'middle' });
  expect((await patches(page))[1]).toBe('bottom right');
  await dragOn(page, cell(3), [0, 200], { button: 'right' });
  const reduced = (await readCells(page))[2];
  expect([greyAt(reduced, 0.72, 0.45), greyAt(reduced, 0.79, 0.45)]).toEqual([40, 0]);

  await cell(2).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Take off the film' }).click();
  await expect(cellsOf(page)).toHaveCount(3);
  await page.keyboard.press('Control+z');
  await expect(cellsOf(page)).toHaveCount(4);

  await page.getByLabel('Layout').selectOption('ROW');
  await page.getByLabel('Images in each row').fill('1,x');
  await expect(page.getByText('Give 1 to 20 for each')).toBeVisible();
  await page.getByLabel('Images in each row').fill('1,3');
  const [wide, narrow] = await readCells(page);
  expect(wide.width / narrow.width).toBeCloseTo(3, 0.8);
  await expect(page.getByText('4 images on 2 sheets')).toBeVisible();

  await expect(cell(1)).toHaveAccessibleName(/Doe, Jane · P1/);
  await page.getByLabel('Corner text').uncheck();
  await page.getByRole('checkbox', { name: 'Header' }).uncheck();
  await expect(cell(1)).not.toHaveAccessibleName(/Doe/);
  await expect(page.getByRole('alert')).toContainText('Nothing on the film says whose images these are');
});

test('views, key images, reformats and a scout come from the viewer', async ({ launch, folder }) => {
  const station = await launch();
  const { page } = station;
  const localizer = slice(0, 60, {
    SeriesNumber: 9,
    ImageType: ['ORIGINAL', 'PRIMARY', 'LOCALIZER'],
    ImageOrientationPatient: [1, 0, 0, 0, 0, -1],
    ImagePositionPatient: [0, 50, 64],
    PixelSpacing: [1, 1],
  });
  await importAndOpen(station, [
    ...writeMarked(folder, 12),
    writeImage(join(folder, 'scout.dcm'), localizer),
  ]);
  for (const key of ['ArrowDown', 'h', 'l']) await page.keyboard.press(key);
  await readViewport(page);
  const { x, y, width, height } = await viewportOf(page).locator('.stage').boundingBox();
  await dragMouse(
    page,
    [x + width / 2 - height / 4, y + 0.8 * height],
    [x + width / 2 + height / 4, y + 0.8 * height],
  );
  await page.keyboard.press('Control+p');
  await expect(page.getByRole('tab', { name: /^Film/ })).toContainText('1');

  for (const key of ['Backspace', 'End']) await page.keyboard.press(key);
  await readViewport(page);
  await page.keyboard.press('k');
  await button(page, 'Add to the film').click();
  await page.getByRole('menuitem', { name: 'Add the key images to the film' }).click();
  await expect(page.getByRole('tab', { name: /^Film/ })).toContainText('2');

  await showFilm(page);
  expect(await levelsOf(page)).toEqual([20, 120]);
  expect(await patches(page)).toEqual(['top right', 'top left']);
  await expect(cellsOf(page).first()).toHaveAccessibleName(/(50\.\d|49\.\d) mm/);
  await page.getByLabel('Markup').uncheck();
  await expect(cellsOf(page).first()).not.toHaveAccessibleName(/(50\.\d|49\.\d) mm/);

  // The scout runs down from 64 mm at 1 mm a row, and image 2 lies at 10 mm.
  await page.getByLabel('Corner text').uncheck();
  await cellsOf(page).first().click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Add a scout for this series' }).click();
  await expect(cellsOf(page)).toHaveCount(3);
  const [scout] = await readCells(page);
  const brightest = (row) =>
    Math.max(...[-0.3, 0, 0.3].map((off) => greyAt(scout, 0.3, (row + 0.5 + off) / 64)));
  expect(brightest(54)).toBeGreaterThan(80);
  expect(brightest(44)).toBe(60);
  await expect(cellsOf(page).first()).not.toHaveAccessibleName(/\b11\b/);
  await page.getByRole('tab', { name: /Doe/ }).click();
  await page.keyboard.press('ArrowUp');
  await readViewport(page);
  await page.keyboard.press('Control+p');
  await showFilm(page);
  await expect(cellsOf(page).first()).toHaveAccessibleName(/\b11\b/);

  await button(page, 'Clear').click();
  await page.getByRole('tab', { name: /Doe/ }).click();
  await openPlanes(page);
  await button(page, 'Add to the film').click();
  await page.getByRole('menuitem', { name: 'Add every viewport to the film' }).click();
  await showFilm(page);
  await page.getByLabel('Corner text').check();
  await expect(cellsOf(page).nth(2)).toHaveAccessibleName(/Sagittal/);
  // The head, where the slices are brightest, is at the top.
  const sagittal = (await readCells(page))[2];
  expect(greyAt(sagittal, 0.7, 0.4)).toBeGreaterThan(greyAt(sagittal, 0.7, 0.6) + 20);
});

test('two patients share a sheet only with a warning, and the film outlasts closing', async ({
  launch,
  folder,
}) => {
  const library = join(folder, 'library');
  const other = { PatientName: 'Roe^Rick', PatientID: 'P2', StudyInstanceUID: '2.25.8001' };
  {
    const first = await launchWindow({ library });
    try {
      const { page } = first;
      await viewboxJson(library, 'import', ...writeMarked(join(folder, 'doe'), 2));
      await page.getByRole('row', { name: /Doe/ }).click();
      await page.locator('.series-tile').dragTo(page.getByRole('tab', { name: /^Film/ }));
      await button(page, 'Add 2 images').click();
      await first.open(...writeMarked(join(folder, 'roe'), 1, other));
      await readViewport(page);
      await page.keyboard.press('Control+p');
      await expect(page.locator('.toast')).toContainText('another patient');
      await button(page, 'Close study').click();
      await showFilm(page);
      await expect(page.getByText('3 images on 2 sheets')).toBeVisible();
      await expect(page.locator('.banner')).toHaveCount(0);
      await dragOn(page, cellsOf(page).last(), cellsOf(page).first());
      await expect(page.locator('.banner')).toContainText('Roe, Rick (ID P2), Doe, Jane (ID P1)');
    } finally {
      await first.close();
    }
  }

  const { page } = await launch({ library });
  await showFilm(page);
  await expect(cellsOf(page).first()).toHaveAccessibleName(/Roe, Rick/);
  expect(await levelsOf(page)).toEqual([10, 10, 20]);
  await expect(page.getByText('More than one patient')).toBeVisible();
  await button(page, 'PDF…').click();
  await expect(page.getByRole('dialog')).toContainText('images of 2 patients');
  await button(page, 'Cancel').click();

  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('row', { name: /Doe/ }).click();
  await page.keyboard.press('Delete');
  await showFilm(page);
  await expect(page.locator('.film-failure')).toHaveCount(2);
  await expect(button(page, 'PDF…')).toBeDisabled();
  await button(page, 'Select them').first().click();
  await button(page, 'Take off the film').click();
  await expect(button(page, 'PDF…')).toBeEnabled();
  expect(await levelsOf(page)).toEqual([10]);
});
