import { join } from 'node:path';
import { moved, rigidAbout } from '#app/imaging/rigid';
import { ball } from '#app/volume/testing/phantom';
import { hasSharedData, sharedData } from '../support/data.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, ON_BOTH, readViewport, test, viewportOf } from '../support/window.ts';
import { dragMouse, textOf } from '../volume/support.ts';
import { worklistRow } from '../window/screen.ts';
import { body, registrationByPlastimatch, writeBody } from './body.ts';

const TISSUES = [-1000, 1040, 150, -140, 400, 60];
const PRIOR = { StudyInstanceUID: '2.25.8', StudyDate: '20230301', FrameOfReferenceUID: '2.25.9' };
const PET = {
  ...{
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.128',
    Modality: 'PT',
    SeriesNumber: 2,
    SeriesInstanceUID: '2.25.12',
  },
  ...{ Units: 'BQML', DecayCorrection: 'ADMIN', PatientWeight: 70 },
  RadiopharmaceuticalInformationSequence: [{ RadionuclideTotalDose: 7e7 }],
};
/** The bright organ, which the prior's PET also shows. */
const SPOT = [0, -16, 16];

/** Takes a point of the prior, less its scanner's offset, to the current study. */
const MOTION = rigidAbout([0, 0, 0], [0, 0, 0.2], [7, -5, 9]);
const FAR = [0, 0, -900];

function writeStudies(folder) {
  const now = writeBody(join(folder, 'now'), body(TISSUES));
  const then = writeBody(join(folder, 'then'), (at) => body(TISSUES)(moved(MOTION, at)), PRIOR, FAR);
  writeBody(join(folder, 'pet'), (at) => ball(SPOT, 14, 3000)(moved(MOTION, at)), { ...PRIOR, ...PET }, FAR);
  return [now, then];
}

const noteOf = (page) => page.locator('.screen:not([inert]) .alignment-note');
const panelOf = (page) => page.getByRole('region', { name: 'Alignment' });

async function pick(page, menu, item) {
  await panelOf(page).getByRole('button', { name: menu }).click();
  await page.getByRole('menuitem', { name: item }).click();
  await expect(page.getByRole('menu')).toHaveCount(0);
}

/** Points at a place of the current study's axial image, which is 112 mm wide. */
async function pointAt(page, [x, y]) {
  const box = await viewportOf(page, 1).locator('.stage').boundingBox();
  const perMm = Math.min(box.width, box.height) / 112;
  const at = [box.x + box.width / 2 + x * perMm, box.y + box.height / 2 + y * perMm];
  await page.mouse.move(at[0] - 1, at[1]);
  await page.mouse.move(...at);
  return at;
}

async function goToSpot(page) {
  await viewportOf(page, 1).dispatchEvent('pointerdown');
  await page.keyboard.press('End');
  for (let i = 0; i < 11; i++) await page.keyboard.press('ArrowUp');
  await expect(textOf(page, 1)).toContainText('Image 22 of 33');
}

test(
  'a prior is aligned unasked, lends its PET, and can be checked, nudged and refused',
  ON_BOTH,
  async ({ launch, folder }) => {
    const { page, library } = await launch();
    writeStudies(folder);
    await viewboxJson(library, 'import', folder);
    await worklistRow(page, 'Mar 1, 2024').dblclick();
    await expect(noteOf(page)).toHaveText('Aligned automatically…', { timeout: 60_000 });
    await goToSpot(page);
    await expect(textOf(page, 2)).toContainText(/Linked automatically.*Image 19 of 33/);

    await page.keyboard.press('q');
    await page.mouse.click(...(await pointAt(page, SPOT)));
    const cross = await viewportOf(page, 2).locator('.cursor-3d').boundingBox();
    await page.mouse.move(cross.x + cross.width / 2, cross.y + cross.height / 2);
    await expect(viewportOf(page, 2).locator('.pointed')).toHaveText('440 HU');
    await page.keyboard.press('Escape');

    await page.keyboard.press('Shift+T');
    await expect(textOf(page, 1)).toContainText('PET of another study, Mar 1, 2023, aligned automatically');
    await noteOf(page).getByRole('button').click();
    const isHot = async (x) => {
      const [red, , blue] = (await readViewport(page, 1)).onImage(0.5 + x / 112, 0.5 + SPOT[1] / 112);
      return red - blue > 60;
    };
    expect([await isHot(-10), await isHot(-5), await isHot(5), await isHot(10)]).toEqual([
      false,
      true,
      true,
      false,
    ]);
    await pointAt(page, SPOT);
    await expect(viewportOf(page, 1).locator('.pointed')).toHaveText(/440 HU · 3(\.0+)? SUVbw/);

    await pick(page, /Nudge by/, '5 mm or 5°');
    await panelOf(page).getByRole('button', { name: 'Nudge right' }).click();
    await expect(textOf(page, 1)).toContainText('aligned by hand');
    expect([await isHot(-5), await isHot(10)]).toEqual([false, true]);

    await panelOf(page).getByRole('button', { name: 'Blend' }).click();
    await expect(textOf(page, 1)).toContainText('CT of another study, Mar 1, 2023, aligned by hand');
    const [red, green] = (await readViewport(page, 1)).onImage(0.5 + 5 / 112, 0.5 + SPOT[1] / 112);
    expect(green - red).toBeGreaterThan(40);
    await page.keyboard.press('Alt+y');
    await expect(textOf(page, 1)).toContainText('PET of another study');

    await page.keyboard.press('Control+w');
    await worklistRow(page, 'Mar 1, 2024').dblclick();
    await expect(noteOf(page)).toHaveText('Aligned by hand…');
    await expect.poll(() => isHot(10)).toBe(true);
    await panelOf(page).getByRole('button', { name: 'Refuse' }).click();
    await expect(textOf(page, 1)).not.toContainText('PET');
    await page.keyboard.press('Control+w');
    await worklistRow(page, 'Mar 1, 2024').dblclick();
    await expect(panelOf(page)).toContainText('You have refused the alignment.');
    await expect(textOf(page, 2)).not.toContainText('Linked');
  },
);

test('another program’s registration object is used, and ours and a difference are saved', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  registrationByPlastimatch(folder, ...writeStudies(folder), 0, [0, 0, -870]);
  await viewboxJson(library, 'import', ...['now', 'then'].map((name) => join(folder, name)));
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expect(noteOf(page)).toHaveText('Aligned automatically…', { timeout: 60_000 });
  await goToSpot(page);
  await viewboxJson(library, 'import', join(folder, 'reg'));
  await expect(noteOf(page)).toHaveText('Aligned by a registration object…');
  await expect(textOf(page, 2)).toContainText('Image 32 of 33');

  await noteOf(page).getByRole('button').click();
  await pick(page, 'More', 'Align again');
  await expect(textOf(page, 2)).toContainText('Image 19 of 33', { timeout: 60_000 });
  await pick(page, 'More', 'Save as a registration object');
  await expect(page.getByRole('button', { name: /Rigid registration/ }).first()).toBeVisible();
  await pick(page, 'More', 'Subtract it from this study');
  await expect(page.getByRole('button', { name: /Less 2023-03-01/ })).toBeVisible();
  await page.locator('.toast').getByRole('button', { name: 'Show' }).click();
  await expect(textOf(page, 1)).toContainText('Less 2023-03-01');
  await pointAt(page, [18, 8]);
  await expect(viewportOf(page, 1).locator('.pointed')).toHaveText(/^[-−]?\d(\.0)? HU$/);

  await panelOf(page).getByRole('button', { name: 'More' }).click();
  await expect(page.getByRole('menuitem', { name: 'Subtract it from this study' })).toBeDisabled();
  await page.keyboard.press('Escape');
  await expect(page.getByRole('menu')).toHaveCount(0);
  await page.getByRole('button', { name: 'Length', exact: true }).click();
  await dragMouse(page, await pointAt(page, [-10, 0]), await pointAt(page, [10, 0]));
  await page.keyboard.press('Alt+T');
  await expect(page.locator('.toast-text', { hasText: 'measured on a difference' })).toBeVisible();
});

test('the sarcoma’s MR takes the PET of four days later', async ({ launch }) => {
  test.skip(!hasSharedData, 'It needs the shared data.');
  const { page, library } = await launch();
  await viewboxJson(library, 'import', join(sharedData, 'series/sarcoma-two-studies'));
  await worklistRow(page, 'Sep 7, 2000').dblclick();
  await readViewport(page, 1);
  await page.keyboard.press('Shift+B');
  await expect(noteOf(page)).toHaveText('Aligned automatically…', { timeout: 90_000 });
  await viewportOf(page, 2).dispatchEvent('pointerdown');
  await page.keyboard.press('Home');
  for (let i = 0; i < 2; i++) await page.keyboard.press('PageDown');
  await page.keyboard.press('Shift+T');
  await expect(textOf(page, 2)).toContainText('PET of another study, Sep 7, 2000, aligned automatically');
  // Along the middle row, the uptake lies on the tumour, which is in the inner half of the thigh.
  const { width, height, at } = await readViewport(page, 2);
  const row = Array.from({ length: width }, (_, x) => at(x, Math.round(height / 2)));
  const hot = row.flatMap(([red, , blue], x) => (red - blue > 60 ? x / width : []));
  expect([hot.length / width > 0.1, Math.max(...hot) < 0.62]).toEqual([true, true]);

  await noteOf(page).getByRole('button').click();
  await pick(page, 'More', 'Cut it in the same plane');
  await expect(textOf(page, 2)).toContainText('Oblique axial');
  await expect(textOf(page, 2)).not.toContainText('No slice');
});
