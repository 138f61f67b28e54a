import { button } from './pacs/support.ts';
import { ctSlice, writeObjects } from './support/objects.ts';
import { viewboxJson } from './support/viewbox.ts';
import { expect, readViewport, test, viewportOf } from './support/window.ts';
import { dragMouse } from './volume/support.ts';

const slice = (more) => ctSlice(1, { size: 100, WindowCenter: 100, WindowWidth: 200, ...more });
const settings = { reader: { name: 'Reader^Rae', institution: 'Clinic' } };
const itemsOf = (page) => page.getByRole('region', { name: 'Measurements' }).getByRole('listitem');
const markupIn = (page, n) => viewportOf(page, n).locator('.markup-layer').getAttribute('aria-label');

/** Between points given from the middle of the image, which is 400 wide. */
async function drag(page, n, from, to) {
  await readViewport(page, n);
  const { x, y, width, height } = await viewportOf(page, n).locator('.stage').boundingBox();
  const unit = Math.min(width, height) / 400;
  await dragMouse(
    page,
    ...[from, to].map(([dx, dy]) => [x + width / 2 + dx * unit, y + height / 2 + dy * unit]),
  );
}

async function open(page, name) {
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('row', { name }).dblclick();
  await readViewport(page, 1);
  if (!(await page.getByRole('complementary', { name: 'Side panel' }).isVisible()))
    await page.keyboard.press('Control+b');
}

async function measure(page, n, y = 0) {
  await page.keyboard.press('l');
  await drag(page, n, [-80, y], [40, y]);
  await page.keyboard.press('w');
  return markupIn(page, n);
}

async function verified(launch, folder) {
  const station = await launch({ settings });
  const { page } = station;
  await viewboxJson(station.library, 'import', ...writeObjects(folder, [slice()]));
  await open(page, /Alpha/);
  const signed = await measure(page, 1);
  await page.keyboard.press('F2');
  await button(page, 'Insert measurements').click();
  await button(page, 'Sign').click();
  await expect(page.getByLabel('Addendum')).toBeVisible();
  await button(page, 'Close the editor').click();
  await expect(button(page, 'Locked by a verified report')).toBeVisible();
  return { ...station, signed };
}

test('a calliper of a verified report cannot be dragged, deleted, undone or recalibrated', async ({
  launch,
  folder,
}) => {
  const { page, signed } = await verified(launch, folder);
  await drag(page, 1, [40, 0], [100, 0]);
  await expect(viewportOf(page, 1)).not.toContainText('W 200');
  await itemsOf(page).getByRole('button').first().click();
  for (const key of ['Delete', 'Control+z']) await page.keyboard.press(key);
  await page.getByRole('button', { name: 'More measuring tools' }).click();
  await page.getByRole('menuitem', { name: 'Calibrate the image' }).click();
  await drag(page, 1, [-80, 60], [40, 60]);
  await expect(page.locator('.toasts')).toContainText('This image has locked markup');
  await button(page, 'Locked by a verified report').click();
  await expect(page.locator('.toasts')).toContainText('first begin an addendum');
  expect(await markupIn(page, 1)).toBe(signed);
});

test('markup that is older than a verified report is locked without any record of its own', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  await viewboxJson(library, 'import', ...writeObjects(folder, [slice()]));
  await open(page, /Alpha/);
  await measure(page, 1);
  const report = slice({
    ...{ series: 2, SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11', Modality: 'SR', ValueType: 'CONTAINER' },
    ...{ Rows: undefined, Columns: undefined, PixelData: undefined, VerificationFlag: 'VERIFIED' },
    VerifyingObserverSequence: [{ VerificationDateTime: '21000101120000+0100' }],
  });
  await viewboxJson(library, 'import', ...writeObjects(folder, [report]));
  await page.reload();
  await expect(button(page, 'Locked by a verified report')).toBeVisible();
});

test('signed markup can be unlocked while an addendum is written', async ({ launch, folder }) => {
  const { page, signed } = await verified(launch, folder);
  await page.keyboard.press('F2');
  await page.keyboard.type('Measured again.');
  await page.keyboard.press('Shift+F2');
  await button(page, 'Locked by a verified report').click();
  await button(page, 'Unlock').click();
  await drag(page, 1, [40, 0], [100, 0]);
  expect(await markupIn(page, 1)).not.toBe(signed);
});

test('a prior’s markup is locked, and what is drawn on it now can be adjusted', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  await viewboxJson(
    library,
    'import',
    ...writeObjects(folder, [slice(), slice({ study: 2, StudyDate: '20230131' })]),
  );
  await open(page, /2023/);
  const earlier = await measure(page, 1);
  await open(page, /2024/);
  await expect(button(page, 'Locked: it is another study’s')).toBeVisible();
  await drag(page, 2, [40, 0], [40, 60]);
  await expect(viewportOf(page, 2)).not.toContainText('L 100');
  const drawn = await measure(page, 2, 90);
  await drag(page, 2, [40, 90], [90, 90]);
  const adjusted = await markupIn(page, 2);
  expect([adjusted === drawn, adjusted.startsWith(earlier)]).toEqual([false, true]);
});
