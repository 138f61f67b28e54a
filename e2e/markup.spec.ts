import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ctSlice, range, writeObjects } from './support/objects.ts';
import { viewboxJson } from './support/viewbox.ts';
import { expect, launchWindow, readViewport, test, viewportOf } from './support/window.ts';

const SIZE = 100;
/** 100 mm wide and 50 mm high. Slice n is 100 × n HU, plus 1 for each column. */
const slices = () =>
  range(3).map((n) =>
    ctSlice(n, { size: SIZE, value: n * 100, PixelSpacing: [0.5, 1], WindowCenter: 100, WindowWidth: 200 }),
  );

/** The mouse in image pixels, for an image that is fitted and not turned. */
async function handOn(page) {
  await readViewport(page);
  const { x, y, width, height } = await viewportOf(page).locator('.stage').boundingBox();
  const fitted = Math.min(height, width / 2);
  const at = ([column, row]) => [
    x + width / 2 + (column / SIZE - 0.5) * fitted * 2,
    y + height / 2 + (row / SIZE - 0.5) * fitted,
  ];
  return {
    click: (point, options) => page.mouse.click(...at(point), options),
    async drag(from, ...path) {
      await page.mouse.move(...at(from));
      await page.mouse.down();
      for (const point of path) await page.mouse.move(...at(point), { steps: 3 });
      await page.mouse.up();
    },
  };
}

const itemsOf = (page) => page.getByRole('region', { name: 'Measurements' }).getByRole('listitem');
const numbersIn = async (item) =>
  (await item.innerText())
    .split('\n')
    .slice(1)
    .join(' ')
    .match(/-?\d+(\.\d+)?/g)
    .map(Number);
/** The mouse lands within a device pixel of where it is sent. */
const near = (...values) => values.map((value) => expect.closeTo(value, -0.1));

async function choose(page, name) {
  await page.getByRole('button', { name: 'More measuring tools' }).click();
  await page.getByRole('menuitem', { name, exact: true }).click();
}

async function openStudy(station, folder) {
  await viewboxJson(station.library, 'import', ...writeObjects(join(folder, 'ct'), slices()));
  await station.page.getByRole('row', { name: /Alpha/ }).dblclick();
  await readViewport(station.page);
  if (!(await station.page.getByRole('complementary', { name: 'Side panel' }).isVisible()))
    await station.page.keyboard.press('Control+b');
}

test('every markup is drawn, measured, edited, listed and exported', async ({ launch, folder }) => {
  const station = await launch();
  const { page, app } = station;
  await openStudy(station, folder);
  const hand = await handOn(page);
  const items = itemsOf(page);
  const expectLast = async (kind, ...values) => {
    await expect(items.last()).toContainText(`${kind} · series 1`);
    await expect
      .poll(async () => (await numbersIn(items.last())).slice(0, values.length))
      .toEqual(near(...values));
  };

  await page.keyboard.press('l');
  await hand.drag([10, 10], [40, 90]);
  await expectLast('Length', 50);
  await expect(page.getByRole('img', { name: /^Markup: \d+\.\d mm$/ })).toBeVisible();
  const [red, , blue] = (await readViewport(page)).onImage(0.25, 0.5, 2);
  expect(Math.abs(blue - red)).toBeGreaterThan(20);

  await hand.drag([40, 90], [10, 90]);
  await expectLast('Length', 40);
  await page.keyboard.press('Control+z');
  await expectLast('Length', 50);
  await page.keyboard.press('Control+Shift+z');
  await expectLast('Length', 40);

  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('a');
  for (const point of [
    [30, 10],
    [10, 10],
    [30, 50],
  ])
    await hand.click(point);
  await expectLast('Angle', 45);
  await page.keyboard.press('e');
  await hand.drag([50, 60], [70, 95]);
  await expect(items.last()).toContainText(/27\d\.\d mm²Mean 259\.\d HU/);
  await choose(page, 'Probe');
  await hand.click([90.5, 10]);
  await expect(items.last()).toContainText('290 HU');
  await choose(page, 'Cobb angle');
  await hand.drag([5, 70], [35, 70]);
  await hand.drag([35, 98], [5, 78]);
  await expectLast('Cobb angle', 18.4);

  await page.keyboard.press('ArrowDown');
  await choose(page, 'Ratio');
  await hand.drag([5, 5], [25, 5]);
  await hand.drag([5, 15], [5, 95]);
  await expectLast('Ratio', 20, 40, 0.5);
  await choose(page, 'Rectangle');
  await hand.drag([60, 10], [70, 30]);
  await expect(items.last()).toContainText('Mean 364.5 HU, SD 2.9Min 360, max 369');
  await choose(page, 'Freeform');
  await hand.drag([20, 30], [40, 30], [40, 50], [20, 50], [20, 30]);
  await expect(items.last()).toContainText(/Freeform.*(19|20)\d\.\d mm²/);
  await choose(page, 'Profile');
  await hand.drag([50.5, 70], [80.5, 70]);
  await expect(items.last().getByRole('img', { name: 'Profile from 350 HU to 380 HU' })).toBeVisible();
  await choose(page, 'Arrow');
  await hand.drag([20, 70], [30, 90]);
  await choose(page, 'Text');
  await hand.click([50, 92]);
  await page.getByRole('textbox', { name: 'Text' }).fill('=Ω <b>lesion</b>');
  await page.keyboard.press('Enter');
  await expect(items.last()).toContainText('=Ω <b>lesion</b>');
  await expect(items).toHaveCount(11);

  await page.keyboard.press('l');
  await hand.click([90, 50]);
  await page.keyboard.press('Escape');
  await items
    .first()
    .getByRole('button', { name: /^Length/ })
    .click();
  await expect(viewportOf(page)).toContainText('Image 1 of 3');
  await choose(page, 'Calibrate the image');
  await hand.drag([60, 50], [90, 50]);
  await page.getByRole('textbox', { name: 'Length in millimetres' }).fill('15');
  await page.keyboard.press('Enter');
  await expect(items.first()).toContainText(/(19\.9|20\.[01]) mm \(manual calibration\)/);
  await page.keyboard.press('Delete');
  await expect(items.first()).toHaveText(/(39\.9|40\.[01]) mm$/);

  await choose(page, 'Rectangular shutter');
  await hand.drag([50, 20], [80, 80]);
  await expect.poll(async () => (await readViewport(page)).onImage(0.9, 0.5, 2)).toEqual([0, 0, 0]);
  expect((await readViewport(page)).onImage(0.705, 0.5, 2)[0]).toBeCloseTo(218, -0.5);

  const path = join(folder, 'out.csv');
  await app.evaluate(
    ({ dialog }, filePath) => void (dialog.showSaveDialog = async () => ({ canceled: false, filePath })),
    path,
  );
  await page.getByRole('button', { name: 'CSV…' }).click();
  await expect(async () =>
    expect(readFileSync(path, 'utf8')).toContain('"Probe",,1,2,"value",290,"HU"'),
  ).toPass();
  expect(readFileSync(path, 'utf8')).toContain(`"'=Ω <b>lesion</b>"`);
});

test('unsaved markup survives a crash', async ({ launch, folder }) => {
  const library = join(folder, 'library');
  const first = await launchWindow({ library });
  const process = first.app.process();
  try {
    await openStudy(first, folder);
    await first.page.keyboard.press('l');
    await (await handOn(first.page)).drag([10, 10], [40, 90]);
    await expect(itemsOf(first.page)).toHaveCount(1);
    // Requests are answered in order, so once this one shows, the markup is on disk.
    await first.page.getByRole('button', { name: 'Mark as read' }).click();
    await first.page.getByRole('button', { name: 'Read', exact: true }).waitFor();
  } finally {
    process.kill('SIGKILL');
    await once(process, 'exit');
  }

  const second = await launch({ library });
  await second.page.getByRole('tab', { name: 'Worklist' }).click();
  await openStudy(second, folder);
  await expect(itemsOf(second.page)).toContainText(/(49\.9|50\.[01]) mm/);
  await expect(second.page.getByRole('img', { name: /^Markup: / })).toBeVisible();
});
