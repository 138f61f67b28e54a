import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { code, dumpReport, errorsIn, waveformGroup } from './documents/support.ts';
import { ctSlice, range, writeObjects } from './support/objects.ts';
import { viewboxJson } from './support/viewbox.ts';
import { expect, readViewport, test, viewportOf } from './support/window.ts';
import { brightPart, dragMouse, openPlanes, textOf, writePet, writeScan } from './volume/support.ts';

const markupIn = (page, n) => viewportOf(page, n).locator('.markup-layer');
const marksIn = (page, n) => viewportOf(page, n).locator('.report-marks');
const listOf = (page) => page.getByRole('region', { name: 'Measurements' });
const expectLabel = (layer, label) => expect(layer).toHaveAttribute('aria-label', label);

async function choose(page, name) {
  await page.getByRole('button', { name: 'More measuring tools' }).click();
  await page.getByRole('menuitem', { name, exact: true }).click();
}

async function openStudy(page, name) {
  await page.getByRole('row', { name }).dblclick();
  await viewportOf(page).waitFor();
  if (!(await listOf(page).isVisible())) await page.keyboard.press('Control+b');
}

async function openImported({ launch, folder }, name) {
  const library = join(folder, 'library');
  await viewboxJson(library, 'import', join(folder, 'files'));
  const station = await launch({ library, settings: { reader: { name: 'Reader^Rae' } } });
  await openStudy(station.page, name);
  return station;
}

/** From a viewport's bright ball, in millimetres on the screen. */
async function placesIn(page, n) {
  const { at, perMm } = await brightPart(page, n);
  return (x, y) => [at[0] + x * perMm, at[1] + y * perMm];
}

/** From fractions of a square image that is fitted to the active viewport. */
async function placesOnImage(page) {
  await readViewport(page);
  const { x, y, width, height } = await viewportOf(page).locator('.stage').boundingBox();
  const side = Math.min(width, height);
  return (u, v) => [x + width / 2 + (u - 0.5) * side, y + height / 2 + (v - 0.5) * side];
}

async function scrollTo(page, image) {
  await readViewport(page);
  await page.keyboard.press('Home');
  for (let i = 1; i < image; i++) await page.keyboard.press('ArrowDown');
  await expect(textOf(page)).toContainText(`Image ${image} of`);
}

test('markup shows on every view of its place, and a batch is dragged on a scout', async ({
  launch,
  folder,
}) => {
  writeScan(join(folder, 'files', 'ct'), ball([0, 0, 0], 20), { offsets: evenly(31, 2) });
  writePet(join(folder, 'files'), [0, 0, 0]);
  const { page } = await openImported({ launch, folder }, /Doe/);
  await page.getByRole('button', { name: /^Series 1,/ }).click();
  await scrollTo(page, 16);
  let at = await placesIn(page);
  await page.keyboard.press('l');
  await dragMouse(page, at(-10, 0), at(10, 0));
  await expectLabel(markupIn(page), /^Markup: (19\.9|20\.[01]) mm$/);
  const label = await markupIn(page).getAttribute('aria-label');

  await openPlanes(page);
  await expectLabel(markupIn(page, 1), label);
  await expect(markupIn(page, 2)).toHaveCount(0);
  at = await placesIn(page, 1);
  await dragMouse(page, at(10, 0), at(20, 0));
  await expectLabel(markupIn(page, 1), /^Markup: (29\.\d|30\.\d) mm$/);
  await expect(listOf(page).getByRole('listitem')).toHaveText(/^Length · series 1, image 16(29|30)\.\d mm$/);
  await page.keyboard.press('ArrowDown');
  await expect(markupIn(page, 1)).toHaveCount(0);
  await listOf(page)
    .getByRole('button', { name: /^Length/ })
    .click();
  await expect(markupIn(page, 1)).toBeVisible();
  await expect(textOf(page, 1)).toContainText('Axial');
  await page.keyboard.press('Delete');
  await expect(markupIn(page, 1)).toHaveCount(0);

  await page.keyboard.press('Shift+V');
  await page.getByLabel('Next label').selectOption('L1');
  at = await placesIn(page, 3);
  for (const height of [0, -22, 22]) await page.mouse.click(...at(-18, height));
  await expectLabel(markupIn(page, 2), 'Markup: L1; T12; L2');
  await expectLabel(markupIn(page, 1), 'Markup: L1');
  await page.getByRole('button', { name: 'Done' }).click();
  await listOf(page).getByText('Spine labels').hover();
  await page.getByRole('button', { name: 'Delete the spine labels' }).click();

  await viewportOf(page, 1).click({ position: { x: 10, y: 120 } });
  await expect(textOf(page, 1)).toContainText('Fused with');
  await page.keyboard.press('Shift+S');
  const { x, y, width, height } = await viewportOf(page, 1).locator('.stage').boundingBox();
  await dragMouse(page, [x + width / 2, y + height / 2], [x + width / 2 + 40, y + height / 2]);
  await expectLabel(markupIn(page, 1), /^Markup: Max 3\.00 SUVbw/);
  for (const n of [2, 3])
    await expectLabel(markupIn(page, n), await markupIn(page, 1).getAttribute('aria-label'));

  await page.getByRole('button', { name: 'Save series…' }).click();
  const dialog = page.getByRole('dialog', { name: 'Save as a series' });
  await expect(dialog.getByRole('status')).toHaveText('31 images');
  const scout = await dialog.getByRole('img', { name: 'Scout' }).boundingBox();
  const down = (share) => [scout.x + scout.width / 2, scout.y + share * scout.height];
  const range = () =>
    Promise.all(['From image', 'To image'].map((name) => dialog.getByLabel(name).inputValue()));
  await dragMouse(page, down(0.01), down(0.25));
  await dragMouse(page, down(0.99), down(0.5));
  await expect.poll(range).toEqual(['8', '16']);
  await dragMouse(page, down(0.37), down(0.99));
  await expect.poll(range).toEqual(['23', '31']);
  await dialog.getByLabel('Spacing in mm').fill('4');
  await expect(dialog.getByRole('status')).toHaveText('5 images');
  expect((await dialog.locator('.batch-slices').getAttribute('d')).match(/M/g)).toHaveLength(5);
});

const slices = () =>
  range(5).map((n) => ctSlice(n, { size: 64, value: 100, WindowCenter: 128, WindowWidth: 256 }));

function objectOf(series, suffix, SeriesDescription, attributes) {
  const identity = Object.entries(ctSlice(1, { series })).filter(([keyword]) =>
    /^(Patient|Study|Series|SOPI)/.test(keyword),
  );
  return {
    ...Object.fromEntries(identity),
    SOPClassUID: `1.2.840.10008.5.1.4.1.1${suffix}`,
    Modality: 'OT',
    SeriesDescription,
    ...attributes,
  };
}

test('a measurement and a key image return in their windows after a restart', async ({ launch, folder }) => {
  writeObjects(join(folder, 'files'), slices());
  const first = await openImported({ launch, folder }, /Alpha/);
  const at = await placesOnImage(first.page);
  await first.page.keyboard.press('2');
  await first.page.keyboard.press('l');
  for (const v of [0.5, 0.52, 0.54]) await dragMouse(first.page, at(0.3 + v / 2 - 0.25, v), at(0.6, v));
  await scrollTo(first.page, 3);
  await first.page.keyboard.press('3');
  await first.page.keyboard.press('Control+s');
  await first.page.getByLabel('Label').press('Enter');
  await first.page.getByText('All saved in a state').waitFor();
  await first.page.getByRole('dialog').waitFor({ state: 'detached' });
  await first.page.keyboard.press('k');
  await first.page.getByRole('button', { name: 'Save selection' }).click();
  await first.page.getByText('Saved 1 key image.', { exact: true }).waitFor();
  await first.page.keyboard.press('4');
  await first.close();

  const all = await viewboxJson(first.library, 'list', '--level', 'instance');
  const { path } = all.find(({ SOPClassUID }) => SOPClassUID.endsWith('.88.59'));
  expect(await errorsIn(path)).toEqual([]);
  expect(await dumpReport(path)).toContain('2.25.1.1.3');

  const { page } = await launch({ library: first.library });
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await openStudy(page, /Alpha/);
  await listOf(page)
    .getByRole('button', { name: /^Length/ })
    .first()
    .click();
  await expect(textOf(page)).toContainText(/Image 1 of.*W 1500\s+L -600/);
  const keys = page.getByRole('region', { name: 'Key images' });
  await keys.getByRole('button', { name: /^Of Interest/ }).click();
  await keys.getByRole('button', { name: 'Series 1, image 3' }).click();
  await expect(textOf(page)).toContainText(/Image 3 of.*W 1800\s+L 400/);

  // The state is in another window than its measurements, which now come from it alone.
  const states = page.getByRole('region', { name: 'Presentation states' });
  const lengths = listOf(page).getByRole('button', { name: /^Length/ });
  await states.getByRole('button', { name: /^UNNAMED/ }).click();
  await states.getByRole('button', { name: /^UNNAMED/, pressed: true }).waitFor();
  await states.getByRole('button', { name: 'None' }).click();
  await expect(lengths).toHaveCount(0);
  await states.getByRole('button', { name: /^UNNAMED/ }).click();
  await lengths.first().click();
  await expect(textOf(page)).toContainText(/Image 1 of.*W 1500\s+L -600/);
});

test("a report's coordinates are drawn on their images, and a click goes there", async ({
  launch,
  folder,
}) => {
  const item = (ValueType, name, more) => ({
    RelationshipType: 'CONTAINS',
    ValueType,
    ConceptNameCodeSequence: code(name),
    ...more,
  });
  const selected = {
    RelationshipType: 'SELECTED FROM',
    ValueType: 'IMAGE',
    ReferencedSOPSequence: [
      { ReferencedSOPClassUID: ctSlice(2).SOPClassUID, ReferencedSOPInstanceUID: '2.25.1.1.2' },
    ],
  };
  const report = objectOf(2, '.88.34', 'Findings', {
    ...item('CONTAINER', 'Nodules', { RelationshipType: undefined }),
    ContentSequence: [
      item('SCOORD', 'Nodule', {
        GraphicType: 'CIRCLE',
        GraphicData: [16, 32, 24, 32],
        ContentSequence: [selected],
      }),
      item('SCOORD3D', 'Tip', {
        GraphicType: 'POINT',
        GraphicData: [47.5, 15.5, 4],
        ReferencedFrameOfReferenceUID: '2.25.1.0',
      }),
      item('SCOORD3D', 'Stray', {
        GraphicType: 'POINT',
        GraphicData: [9, 9, 2],
        ReferencedFrameOfReferenceUID: '2.25.7',
      }),
    ],
  });
  writeObjects(join(folder, 'files'), [...slices(), report]);
  const { page } = await openImported({ launch, folder }, /Alpha/);
  await scrollTo(page, 2);
  await expectLabel(marksIn(page), 'Marks of reports: Nodule');
  const isTinted = async (u, v) => {
    const [red, green] = (await readViewport(page)).onImage(u, v);
    return Math.abs(red - green) > 20;
  };
  expect([await isTinted(0.25, 0.375), await isTinted(0.25, 0.5)]).toEqual([true, false]);
  await page.keyboard.press('Shift+H');
  await expect(marksIn(page)).toHaveCount(0);

  await page.getByRole('button', { name: /^Nodules/ }).click();
  await page.getByRole('button', { name: /^point at \(47/ }).click();
  await expect(textOf(page, 2)).toContainText('Image 4 of');
  await expectLabel(marksIn(page, 2), 'Marks of reports: Tip');
  expect(await isTinted(0.75, 0.25)).toBe(true);
  await page.getByRole('button', { name: /^circle at/ }).click();
  await expectLabel(marksIn(page, 2), 'Marks of reports: Nodule');
  await page.getByRole('button', { name: /^point at \(9/ }).click();
  await expect(page.locator('.toast-text')).toContainText('No image here cuts it.');
});

test('a Doppler spectrum, a histogram and an ECG are measured', async ({ launch, folder }) => {
  const spectrum = {
    ...{ RegionLocationMinX0: 0, RegionLocationMinY0: 50, RegionLocationMaxX1: 99, RegionLocationMaxY1: 99 },
    ...{ PhysicalUnitsXDirection: 4, PhysicalUnitsYDirection: 7, PhysicalDeltaX: 0.01, PhysicalDeltaY: -2 },
    ReferencePixelY0: 45,
  };
  const beats = range(5000, 0).map((i) => (i % 400 === 200 ? 200 : 0));
  const leads = [1, 2, 61, 62, 63, 64, 3, 4, 5, 6, 7, 8];
  const group = waveformGroup(
    500,
    leads.map(() => beats),
  );
  for (const [i, channel] of group.ChannelDefinitionSequence.entries())
    channel.ChannelSourceSequence = code('Lead', `5.6.3-9-${leads[i]}`, 'SCPECG');
  writeObjects(join(folder, 'files'), [
    ctSlice(1, { size: 100, value: 0, Modality: 'US', SequenceOfUltrasoundRegions: [spectrum] }),
    objectOf(2, '.9.1.1', 'Resting ECG', { WaveformSequence: [group] }),
  ]);
  const { page } = await openImported({ launch, folder }, /Alpha/);
  const at = await placesOnImage(page);
  await choose(page, 'Resistive index');
  await dragMouse(page, at(0.2, 0.555), at(0.4, 0.855));
  await expectLabel(markupIn(page), /PSV (79\.[6-9]|80\.[0-4]) cm\/s, EDV (19|20)\.\d cm\/s, RI 0\.75/);
  await choose(page, 'Doppler velocity');
  await page.mouse.click(...at(0.7, 0.705));
  await expect(listOf(page).getByRole('listitem').last()).toContainText(/(49\.[6-9]|50\.[0-4]) cm\/s/);

  await choose(page, 'Histogram');
  await expect(page.getByRole('img', { name: /^Histogram from 0.* to 99/ })).toBeVisible();
  await page.keyboard.press('Shift+E');
  await dragMouse(page, at(0.2, 0.2), at(0.4, 0.3));
  await expect(page.getByRole('img', { name: /^Histogram from 20.* to 39/ })).toBeVisible();
  await expect(listOf(page).getByRole('figure')).toContainText('200 pixels');

  await page
    .getByRole('button', { name: /^Resting ECG/ })
    .first()
    .click();
  const paper = page.locator('.paper');
  await expect(paper.locator('text')).toHaveText('I aVR V1 V4 II aVL V2 V5 III aVF V3 V6 II'.split(' '));
  const { x, y, width } = await paper.boundingBox();
  const mm = (across, down) => [x + (across * width) / 260, y + (down * width) / 260];
  await dragMouse(page, mm(20, 15), mm(40, 5));
  await expectLabel(paper, /^Waveforms; I: (79\d|80\d|810) ms · 7[456]\/min · (0\.9[7-9]|1\.0[0-3]) mV$/);
  const measured = await paper.getAttribute('aria-label');
  await page.getByLabel('Paper speed').selectOption('50');
  await page.getByLabel('Leads').selectOption('rows');
  await expectLabel(paper, measured);
  await page.getByRole('button', { name: 'Remove last calliper' }).click();
  await expectLabel(paper, 'Waveforms');
});
