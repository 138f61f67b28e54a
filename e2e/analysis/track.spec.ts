import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { filesUnder } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, test, viewportOf } from '../support/window.ts';
import { brightPart, dragMouse, writeScan } from '../volume/support.ts';
import { worklistRow } from '../window/screen.ts';

function writeStudy(folder, n, date, diameter) {
  const uids = (i) => ({
    StudyInstanceUID: `2.25.8${n}`,
    SeriesInstanceUID: `2.25.8${n}1`,
    SOPInstanceUID: `2.25.8${n}1${100 + i}`,
  });
  const more = (i) => ({
    ...uids(i),
    StudyDate: date,
    StudyDescription: `Visit ${n}`,
    AccessionNumber: `A${n}`,
  });
  writeScan(join(folder, `visit${n}`), ball([0, 0, 0], diameter), { offsets: evenly(21, 2) }, more);
  return join(folder, `visit${n}`);
}

async function open(page, n) {
  await page.keyboard.press('Control+1');
  await worklistRow(page, `Visit ${n}`).dblclick();
  await expect(viewportOf(page, 1)).toHaveAttribute('aria-busy', 'false');
}

async function toMiddle(page) {
  await viewportOf(page, 1).click();
  await page.keyboard.press('Home');
  for (let i = 0; i < 10; i++) await page.keyboard.press('ArrowDown');
  await expect(viewportOf(page, 1)).toContainText('Image 11 of 21');
  const { at, perMm } = await brightPart(page, 1);
  return (x, y) => [at[0] + x * perMm, at[1] + y * perMm];
}

async function drawAxes(page, long, short) {
  const at = await toMiddle(page);
  await page.keyboard.press('Alt+L');
  await dragMouse(page, at(-long / 2, 0), at(long / 2, 0));
  // Askew, and so set straight.
  await dragMouse(page, at(0, -short / 2), at(6, short / 2));
  return at;
}

test('a lesion is followed, confirmed and reported, outlasts a crash, and is carried on by another station', async ({
  launch,
  folder,
}) => {
  test.slow();
  const [library, elsewhere] = [join(folder, 'library'), join(folder, 'elsewhere')];
  const visits = [
    writeStudy(folder, 1, '20240101', 36),
    writeStudy(folder, 2, '20240301', 20),
    writeStudy(folder, 3, '20240501', 28),
  ];
  await viewboxJson(library, 'import', visits[0], visits[1]);
  const first = await launch({ library });
  let { page } = first;
  const verdict = () => page.locator('.lesion-verdict:visible');
  const card = () => page.getByRole('listitem', { name: 'Metastasis' });

  await open(page, 1);
  await drawAxes(page, 36, 30);
  await page.keyboard.press('Alt+T');
  await page.getByRole('textbox', { name: 'Name' }).fill('Metastasis');
  await page.getByRole('combobox', { name: 'Site' }).selectOption('Liver');
  await page.getByRole('dialog').getByRole('button', { name: 'Track' }).click();
  await expect(card()).toContainText(/(35\.[7-9]|36\.[0-3]) × (29\.[7-9]|30\.[0-3]) mm/);
  await expect(verdict()).toContainText('Baseline');
  await page.keyboard.press('w');

  await open(page, 2);
  await expect(card()).toContainText('Not assessed');
  await drawAxes(page, 20, 16);
  await card().getByRole('button', { name: 'Pair' }).click();
  await expect(verdict()).toContainText('Partial response');

  first.app.process().kill('SIGKILL');
  const second = await launch({ library });
  ({ page } = second);
  await open(page, 2);
  await page.keyboard.press('Alt+Shift+T');
  await expect(page.getByRole('row', { name: 'From baseline' })).toContainText(/−4[345]\.\d%/);
  await expect(page.getByRole('img', { name: 'Diameters over time' })).toBeVisible();
  await page.getByRole('button', { name: 'Confirm PR' }).click();
  await expect(page.getByRole('row', { name: 'RECIST 1.1' })).toContainText('Partial response Confirmed');
  await expect(page.locator('.toast')).toContainText('Confirmed the category');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toHaveCount(0);

  await toMiddle(page);
  await page.keyboard.press('Alt+T');
  await expect(verdict()).toContainText('Confirmed');
  // The panel has narrowed the viewport, unless it was open already.
  const at = await toMiddle(page);
  await dragMouse(page, at(10, 0), at(12, 0));
  await expect(verdict()).toContainText('The figures have changed since the category was confirmed');
  await page.keyboard.press('Delete');
  await expect(verdict()).toContainText(/Not evaluable.*has been deleted/);
  await page.keyboard.press('Control+z');
  await page.keyboard.press('Control+z');
  await expect(verdict()).toContainText('Confirmed');
  await page.keyboard.press('Control+Shift+M');
  await expect(page.getByRole('textbox', { name: 'Findings' })).toHaveValue(
    /^Metastasis \(target, liver\): [^\n]*image 11\), previously [^\n]* on 2024-01-01\nSum of [^\n]*\nRECIST 1.1: partial response.\n$/,
  );
  second.app.process().kill('SIGKILL');

  // The other station never gets the baseline.
  const reports = filesUnder(join(library, 'files')).filter((path) =>
    readFileSync(path, 'latin1').slice(0, 300).includes('88.34'),
  );
  expect(reports.map(errorsIn)).toEqual([[]]);
  await viewboxJson(elsewhere, 'import', visits[1], visits[2], ...reports);
  ({ page } = await launch({ library: elsewhere }));
  await open(page, 3);
  await page.keyboard.press('Shift+Q');
  await expect(card()).toContainText('2024-03-01');
  await card().getByRole('button', { name: 'Go to where it is expected' }).click();
  await expect(viewportOf(page, 1)).toContainText('Image 11 of 21');
  await page.mouse.click(...(await brightPart(page, 1)).at);
  await expect(page.locator('.part-figures')).toContainText('mL');
  await page.keyboard.press('Control+Shift+M');
  const findings = page.getByRole('textbox', { name: 'Findings' });
  await expect(findings).toHaveValue(
    /^Part 1: 2\d\.\d × 2\d\.\d mm, 1[12]\.?\d? mL, mean [\d.]+ HU \(segmented, .*\)\n$/,
  );
  await card().getByRole('button', { name: 'Pair' }).click();
  await verdict().getByRole('button', { name: 'Confirm PD' }).click();
  await expect(verdict()).toContainText('Confirmed');
  await page.keyboard.press('Control+Shift+M');
  await expect(findings).toHaveValue(/^Metastasis [^]*from the nadir[^]*progressive disease.\n$/);

  const [{ PatientID }] = await viewboxJson(elsewhere, 'list');
  const { lesions, timePoints } = await viewboxJson(elsewhere, 'track', PatientID);
  expect(lesions).toEqual((await viewboxJson(library, 'track', PatientID)).lesions);
  expect(timePoints.map(({ overall, confirmed }) => [overall, confirmed])).toEqual([
    [undefined, false],
    ['PR', true],
    ['PD', true],
  ]);

  // The nadir turns out to be someone else's.
  await viewboxJson(
    elsewhere,
    'edit',
    '2.25.82',
    '--this-study-only',
    '-s',
    'PatientID=P2',
    '-s',
    'PatientName=Other^One',
  );
  await expect(verdict().getByRole('button', { name: 'Confirm SD' })).toBeVisible();
  await expect(page.locator('.lesions-panel')).not.toContainText('2024-03-01');
});
