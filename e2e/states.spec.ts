import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { cadReport, finding } from '../app/objects/cad/testing/reports.ts';
import { button, greyAt, readCells } from './print/screen.ts';
import { hasSharedData, sharedData } from './support/data.ts';
import { ctSlice, range, writeObjects } from './support/objects.ts';
import { errorsIn, tool } from './support/state-oracle.ts';
import { viewbox, viewboxJson } from './support/viewbox.ts';
import { ON_BOTH, openSettings, expect, readViewport, test, viewportOf } from './support/window.ts';

const SIZE = 256;
const GRID = range(24, 0).flatMap((i) => range(24, 0).map((j) => [(i + 0.5) / 24, (j + 0.5) / 24]));

/** Different in each direction, so that any wrong turn shows. */
const slope = new Uint8Array(
  Uint16Array.from({ length: SIZE ** 2 }, (_, i) => (i % SIZE) + 3 * Math.floor(i / SIZE)).buffer,
);
const slice = (n, more = {}) =>
  ctSlice(n, { size: SIZE, PixelData: slope, WindowCenter: 500, WindowWidth: 1000, ...more });
const inStudy = (({ StudyInstanceUID, PatientName, PatientID, PatientBirthDate }) => ({
  StudyInstanceUID,
  PatientName,
  PatientID,
  PatientBirthDate,
}))(slice(1));

async function rendered(folder, image, state, ...more) {
  const path = join(folder, 'rendered.png');
  const { status, stderr } = await viewbox(
    join(folder, 'none'),
    'render',
    image,
    '--state',
    state,
    '-o',
    path,
    ...more,
  );
  expect(status, stderr).toBe(0);
  return decode(readFileSync(path));
}

/** The share of sample points at which the screen has a value that the fitted picture lacks within two pixels. */
async function mismatch(page, { width, height, channels, data }) {
  const screen = await readViewport(page);
  const at = (x, y) =>
    data[(Math.min(height - 1, Math.max(0, y)) * width + Math.min(width - 1, Math.max(0, x))) * channels];
  const samples = GRID.map(([u, v]) => {
    const [x, y] = [Math.floor(u * width), Math.floor(v * height)];
    const around = range(25, 0).map((i) => at(x + (i % 5) - 2, y + Math.floor(i / 5) - 2));
    return {
      least: Math.min(...around),
      most: Math.max(...around),
      seen: screen.onImage(u, v, width / height)[0],
    };
  });
  return (
    samples.filter(({ least, most, seen }) => seen < least - 1 || seen > most + 1).length / samples.length
  );
}

/** The state's caption and the finest stripes of a test pattern account for up to 2.3%. */
const expectScreen = (page, png) => expect.poll(() => mismatch(page, png)).toBeLessThan(0.03);

async function drag(page, from, to, button = 'left') {
  const { x, y, width, height } = await viewportOf(page).boundingBox();
  await page.mouse.move(x + width / 2 + from[0], y + height / 2 + from[1]);
  await page.mouse.down({ button });
  await page.mouse.move(x + width / 2 + to[0], y + height / 2 + to[1], { steps: 3 });
  await page.mouse.up({ button });
}

async function statesPanel(page) {
  await expect(viewportOf(page)).toHaveAttribute('aria-busy', 'false');
  const panel = page.locator('.screen:not([inert])').getByRole('region', { name: 'Presentation states' });
  if (!(await panel.isVisible())) await page.keyboard.press('Control+b');
  return panel;
}

async function openFromLibrary(launch, folder) {
  const library = join(folder, 'library');
  await viewboxJson(library, 'import', join(folder, 'study'));
  const workstation = await launch({ library });
  await workstation.page.getByRole('row').filter({ hasText: 'ACC1' }).dblclick();
  return workstation;
}

/** Opens four slices, and picks another reader's state for the middle two. */
async function pickTheirState({ launch, folder }) {
  const references = (...numbers) => numbers.map((n) => ({ ReferencedSOPInstanceUID: `2.25.1.1.${n}` }));
  const paths = writeObjects(join(folder, 'study'), [
    ...range(4).map((n) => slice(n, { RescaleIntercept: n === 4 ? -200 : 0 })),
    {
      ...inStudy,
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.11.1',
      SOPInstanceUID: '2.25.99',
      SeriesInstanceUID: '2.25.98',
      Modality: 'PR',
      ContentLabel: 'THEIRS',
      ContentCreatorName: 'Other^Reader',
      PresentationCreationDate: '20240201',
      ReferencedSeriesSequence: [{ ReferencedImageSequence: references(2, 3) }],
      ImageRotation: 90,
      ImageHorizontalFlip: 'Y',
      PresentationLUTShape: 'INVERSE',
      ShutterShape: 'CIRCULAR',
      CenterOfCircularShutter: [128, 110],
      RadiusOfCircularShutter: 110,
      ShutterPresentationValue: 20_000,
      SoftcopyVOILUTSequence: [2, 3].map((n) => ({
        ReferencedImageSequence: references(n),
        WindowCenter: n * 200,
        WindowWidth: 700,
      })),
      DisplayedAreaSelectionSequence: [
        { DisplayedAreaTopLeftHandCorner: [21, 11], DisplayedAreaBottomRightHandCorner: [220, 250] },
      ],
      GraphicAnnotationSequence: [
        {
          ReferencedImageSequence: references(2),
          GraphicObjectSequence: [
            {
              GraphicAnnotationUnits: 'DISPLAY',
              GraphicType: 'CIRCLE',
              GraphicData: [0.7, 0.6, 0.82, 0.6],
              GraphicFilled: 'Y',
            },
          ],
          TextObjectSequence: [{ UnformattedTextValue: '<b>Look</b>', AnchorPoint: [60, 60] }],
        },
      ],
    },
  ]);
  const { page, library } = await openFromLibrary(launch, folder);
  const [panel, viewport] = [await statesPanel(page), viewportOf(page)];
  const theirs = panel.getByRole('button', { name: /THEIRS.*Other, Reader.*2024/ });
  await theirs.click();
  await expect(viewport.getByRole('img', { name: 'State annotations: <b>Look</b>' })).toBeVisible();
  return { page, library, paths, panel, viewport };
}

/** Windows, turns, zooms and measures on top of their state, and saves that. */
async function saveOurState(fixtures) {
  const picked = await pickTheirState(fixtures);
  const { page, library, paths, viewport } = picked;
  await drag(page, [0, 0], [0, 60]);
  await expect(viewport).toContainText(/W 700\s+L (?!400)/);
  await page.keyboard.press('r');
  await drag(page, [0, 0], [0, -110], 'right');
  await page.keyboard.press('l');
  await drag(page, [-90, 100], [-20, 100]);
  await page.keyboard.press('Control+s');
  await page.getByLabel('Label').fill('mine');
  await page.getByLabel('Description').fill('Größe');
  await page.keyboard.press('Enter');
  await expect(
    page.getByText('Saved a presentation state for 4 images, with 1 markup.').first(),
  ).toBeVisible();
  await expect(page.getByText('All saved in a state')).toBeVisible();
  const saved = (await viewboxJson(library, 'list', '--level', 'instance', '-k', 'Modality=PR')).filter(
    ({ SOPInstanceUID }) => SOPInstanceUID !== '2.25.99',
  );
  const ours = await rendered(
    fixtures.folder,
    paths[1],
    saved.find(({ path }) => readFileSync(path).includes('2.25.1.1.2')).path,
  );
  return { ...picked, saved, ours };
}

test(
  'a picked state jumps to its first image, follows the scrolling, and matches render --state',
  ON_BOTH,
  async ({ launch, folder }) => {
    const { page, paths, viewport } = await pickTheirState({ launch, folder });
    await expectScreen(page, await rendered(folder, paths[1], paths[4]));
    await page.keyboard.press('ArrowDown');
    await expectScreen(page, await rendered(folder, paths[2], paths[4]));
    await page.keyboard.press('ArrowDown');
    await expect(viewport).toContainText('W 1000');
    await expect(viewport).not.toContainText(/THEIRS|Flipped/);
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('ArrowUp');
    await expect(viewport).toContainText(/W 700\s+L 400/);
  },
);

test(
  'work on top of a state is saved as valid states that match the screen',
  ON_BOTH,
  async ({ launch, folder }) => {
    const { page, saved, ours } = await saveOurState({ launch, folder });
    // The first image has no state on it, the middle two have theirs, and the last has its own rescale.
    expect(saved).toHaveLength(3);
    for (const { path } of saved) {
      expect(errorsIn(path)).toEqual([]);
      expect(tool('dcmpschk', path).output).toContain('Test passed');
    }
    await expectScreen(page, ours);
  },
);

test('None takes a saved state off, and picking it brings back its measurement', async ({
  launch,
  folder,
}) => {
  const { page, panel, viewport, ours } = await saveOurState({ launch, folder });
  const markup = viewport.getByRole('img', { name: /^Markup/ });
  const label = await markup.getAttribute('aria-label');
  await panel.getByRole('button', { name: /MINE.*Größe/ }).click();
  await panel.getByRole('button', { name: /MINE.*Größe/, pressed: true }).waitFor();
  await panel.getByRole('button', { name: 'None' }).click();
  await expect(markup).toBeHidden();
  await expect(viewport).toContainText('W 1000');
  await panel.getByRole('button', { name: /MINE.*Größe/ }).click();
  await expect(markup).toHaveAttribute('aria-label', label);
  await expect(viewport.getByRole('img', { name: /^State annotations/ })).toHaveAttribute(
    'aria-label',
    'State annotations: <b>Look</b>',
  );
  await expectScreen(page, ours);
});

test(
  "other makers' states are on the screen as render --state draws them",
  ON_BOTH,
  async ({ launch, folder }) => {
    test.skip(!hasSharedData);
    const { page, open } = await launch();
    for (const name of ['CPLX_P02', 'DISA_P05', 'SPAT_P06', 'XLUT_P03', 'GRAN_P19']) {
      const [image, state] = ['dcm', 'pre'].map((type) =>
        join(sharedData, 'presentation/cpi', name, `${name}.${type}`),
      );
      await open(image, state);
      const panel = await statesPanel(page);
      await panel.getByRole('button', { name }).click();
      await expectScreen(page, await rendered(folder, image, state));
      await page.keyboard.press('Control+w');
    }
    await open(join(sharedData, 'presentation/cpi/DISA_P03'));
    await page.getByRole('button', { name: /Grayscale Softcopy/ }).click();
    await expect(viewportOf(page)).toContainText(/Zoom\s*50%/);
  },
);

/** Opens four dark slices with a CAD report on three of them. */
async function openWithCad({ launch, folder }) {
  const dark = { PixelData: new Uint8Array(SIZE ** 2 * 2) };
  const derived = {
    SourceImageSequence: [{ ReferencedSOPInstanceUID: '2.25.70', SpatialLocationsPreserved: 'YES' }],
  };
  writeObjects(join(folder, 'study'), [
    slice(1, { ...dark, ...derived }),
    ...[2, 3, 4].map((n) => slice(n, dark)),
    cadReport({
      ...inStudy,
      images: ['2.25.70', '2.25.1.1.2', '2.25.1.1.3'],
      succeeded: [0, 1],
      failed: [2],
      findings: [
        finding({ type: 'F-01796', at: [64, 96] }),
        finding({
          type: 'F-01775',
          at: [160, 160],
          outline: [140, 140, 180, 145, 170, 185, 140, 140],
          intent: '111151',
          operatingPoint: 2,
        }),
      ],
    }),
  ]);
  const { app, page, library } = await openFromLibrary(launch, folder);
  const viewport = viewportOf(page);
  const blueAt = async (u, v) => (await readViewport(page)).onImage(u, v)[2];
  return { app, page, library, viewport, blueAt };
}

test('CAD marks are hidden until asked for, and follow the image onto film', async ({ launch, folder }) => {
  const { page, viewport, blueAt } = await openWithCad({ launch, folder });
  expect(await blueAt(0.25, 0.375)).toBe(0);
  await page.getByRole('button', { name: 'CAD', exact: true }).click();
  await expect(viewport).toContainText(/CAD: 1 mark, 1 optional not shown\s*Finder 2.1/);
  expect(await blueAt(0.25, 0.375)).toBeGreaterThan(150);
  await expect(page.getByRole('button', { name: 'Side panel' })).toBeInViewport({ ratio: 1 });
  await page.getByLabel('CAD operating point').click();
  await page.getByRole('menuitem', { name: 'Operating point 2' }).click();
  await expect(viewport).toContainText('CAD: 2 marks');

  await page.keyboard.press('Control+k');
  for (const name of ['Preset 2: Lung', 'Hanging protocol: '])
    await expect(page.getByRole('option', { name }).first()).toBeAttached();
  await page.keyboard.type('flip hor');
  await page.keyboard.press('Enter');
  await expect.poll(() => blueAt(0.75, 0.375)).toBeGreaterThan(150);
  expect(await blueAt(0.25, 0.375)).toBe(0);

  await page.keyboard.press('Control+p');
  await button(page, 'Show film').click();
  const [cell] = await readCells(page);
  const around = (u, v) => Math.max(...[-0.005, 0, 0.005].map((by) => greyAt(cell, u + by, v + by)));
  expect([around(0.75, 0.375) > 60, around(0.25, 0.375)]).toEqual([true, 0]);
  await page.getByRole('tab', { name: /Test, Alpha/ }).click();

  for (const status of ['no findings', 'analysis failed', 'this image was not analysed']) {
    await page.keyboard.press('ArrowDown');
    await expect(viewport).toContainText(`CAD: ${status}`);
  }
});

test('keys and the mouse can be remapped, and reset', async ({ launch, folder }) => {
  const { app, page, library, viewport, blueAt } = await openWithCad({ launch, folder });
  await page.getByRole('button', { name: 'CAD', exact: true }).click();
  await expect(viewport).toContainText('CAD:');
  const stored = () => JSON.parse(readFileSync(join(library, 'settings.json'), 'utf8'));
  const accelerator = () =>
    app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('cadMarks').accelerator);

  await test.step('a key that is taken is moved only when the user says so', async () => {
    await openSettings(page, 'Reading');
    const row = page.getByRole('group', { name: 'CAD marks' });
    await row.getByRole('button', { name: 'Add a key' }).click();
    await page.keyboard.press('i');
    await expect(row).toContainText('I is the key for Invert.');
    await row.getByRole('button', { name: 'Use it here instead' }).click();
    await expect(row.getByRole('button', { name: 'Add a key' })).toBeFocused();
    await page.getByLabel('Wheel', { exact: true }).selectOption('zoom');
    await page.getByLabel('Double-click', { exact: true }).selectOption('fit');
    await expect.poll(stored).toMatchObject({
      keys: { bindings: { invert: [], cadMarks: ['I', 'Shift+D'] } },
      mouse: { wheel: 'zoom' },
    });
    await expect.poll(accelerator).toBe('I');
  });

  await test.step('the viewer, its tooltips and the list follow', async () => {
    await page.getByRole('tab', { name: /Test, Alpha/ }).click();
    await page.keyboard.press('i');
    await expect(viewport).not.toContainText('CAD:');
    expect(await blueAt(0.5, 0.5)).toBe(0);
    await page.getByRole('button', { name: 'CAD', exact: true }).hover();
    await expect(page.locator('.tooltip kbd').first()).toHaveText('I');
    const zoom = /Zoom.*?\d+%/;
    const [before] = zoom.exec(await viewport.innerText());
    await viewport.hover();
    await page.mouse.wheel(0, -200);
    await expect(viewport).not.toContainText(before);
    await viewport.dblclick();
    await expect(viewport).toContainText(before);
    await page.keyboard.press('?');
    await expect(page.getByRole('dialog')).toContainText(/ZoomWheel.*CAD marksIShift\+D/);
    await page.keyboard.press('Escape');
  });

  await test.step('reset', async () => {
    await openSettings(page, 'Reading');
    await page.getByRole('button', { name: 'Reset keys and mouse' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Reset' }).click();
    await expect.poll(accelerator).toBe('Shift+D');
    await expect(page.getByLabel('Wheel', { exact: true })).toHaveValue('scroll');
  });
});
