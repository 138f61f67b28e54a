import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { viewbox } from '../support/viewbox.ts';
import { ON_BOTH, expect, readViewport, test, viewportOf } from '../support/window.ts';
import { slice, upTo, words, writeImage, writeSlices } from './images.ts';
import {
  brightBox,
  choose,
  command,
  greyAtCentre,
  overlayOf,
  pointAtViewport,
  worklistRow,
} from './screen.ts';

async function layOut(page, kind, grid) {
  await page.getByRole('button', { name: 'Layout' }).click();
  await page.getByRole('group', { name: kind }).getByRole('button', { name: grid }).click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
}

/** Starts cine, and gives the numbers of the first six images that it goes to. */
async function play(page) {
  const seen = await page.locator('.stack-scrollbar').evaluateHandle((slider) => {
    const numbers = [];
    new MutationObserver(() => numbers.push(Number(slider.ariaValueNow))).observe(slider, {
      attributeFilter: ['aria-valuenow'],
    });
    return numbers;
  });
  await page.keyboard.press('Space');
  await expect.poll(() => seen.evaluate(({ length }) => length)).toBeGreaterThan(5);
  return (await seen.jsonValue()).slice(0, 6);
}

const greyIn = async (page, n) => (await readViewport(page, n)).onImage(0.3, 0.3)[0];
const stageOf = (page, n) => viewportOf(page, n).locator('.stage');
const viewports = (page) => page.locator('.screen:not([inert]) .viewport');
const edges = (page) =>
  Promise.all(
    ['left', 'top', 'right', 'bottom'].map((edge) => overlayOf(page).locator(`.edge.${edge}`).innerText()),
  );

/** Opens a CT of three series, which has a prior and a namesake's study beside it in the library. */
async function openCt({ launch, folder }) {
  const [files, library] = [join(folder, 'files'), join(folder, 'library')];
  writeSlices(join(files, 'ct'), upTo(20), { SeriesDescription: 'Axial' });
  // Half as many slices, numbered from the other end, with pixels twice as large. Grey is twice z, as in the CT.
  for (const n of upTo(8))
    writeImage(
      join(files, `down${n}.dcm`),
      slice(90 - 10 * n, 180 - 20 * n, {
        SeriesNumber: 2,
        SeriesDescription: 'Down',
        InstanceNumber: n,
        PixelSpacing: [4, 4],
        ImagePositionPatient: [-63, -63, 90 - 10 * n],
      }),
    );
  for (const n of upTo(5))
    writeImage(
      join(files, `side${n}.dcm`),
      slice(0, n, {
        SeriesNumber: 3,
        SeriesDescription: 'Side',
        InstanceNumber: n,
        ImageOrientationPatient: [0, 1, 0, 0, 0, -1],
        ImagePositionPatient: [20 * n, 0, 119],
      }),
    );
  const earlier = { StudyInstanceUID: '2.25.8', StudyDate: '20230301', FrameOfReferenceUID: '2.25.9' };
  writeSlices(join(files, 'prior'), upTo(20), earlier);
  writeSlices(join(files, 'namesake'), upTo(3), {
    StudyInstanceUID: '2.25.10',
    StudyDate: '20240101',
    PatientBirthDate: '19800101',
  });
  const { page } = await launch({ library });
  await command(library, 'import', files);
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expect(viewportOf(page, 2)).toContainText('Prior · Mar 1, 2023');
  return { page, library };
}

/** The same in four viewports, with the first at its twelfth slice. */
async function openCtInFour(fixtures) {
  const { page, library } = await openCt(fixtures);
  await page.keyboard.press('PageDown');
  await page.keyboard.press('ArrowDown');
  await expect(viewportOf(page, 1)).toContainText('Image 12 of 20');
  await layOut(page, 'Viewports', '2 × 2');
  await expect(viewportOf(page, 3)).toContainText('Image 3 of 8');
  return { page, library };
}

test('a CT hangs beside its prior, which scrolls in step once asked to', async ({ launch, folder }) => {
  const { page } = await openCt({ launch, folder });
  await expect(viewports(page)).toHaveCount(2);
  await page.keyboard.press('PageDown');
  expect([await greyIn(page, 1), await greyIn(page, 2)]).toEqual([110, 10]);
  const offer = page.getByRole('button', { name: 'Scroll in step from here' });
  await offer.click();
  await expect(offer).toBeHidden();
  await stageOf(page, 1).click();
  await page.keyboard.press('ArrowDown');
  expect([await greyIn(page, 1), await greyIn(page, 2)]).toEqual([120, 20]);
});

test('viewports follow one another by position, and show where the others cut', async ({
  launch,
  folder,
}) => {
  const { page } = await openCtInFour({ launch, folder });
  expect(await greyIn(page, 3)).toBe(120);
  await page.keyboard.press('End');
  await expect(viewportOf(page, 3)).toContainText('No slice at the linked position');
  await page.keyboard.press('PageUp');
  await expect(viewportOf(page, 3)).not.toContainText('No slice');
  expect(await greyIn(page, 3)).toBe(100);

  // z = 50 lies 70 mm below the top of the 128 mm that the sagittal image covers.
  const { height } = await readViewport(page, 4);
  expect(Number(await viewportOf(page, 4).locator('.reference-line').getAttribute('y1'))).toBeCloseTo(
    (height * 70) / 128,
  );
  await expect(viewportOf(page, 2).locator('.reference-line')).toHaveCount(0);
});

test('zoom is linked in millimetres, and windows are linked', async ({ launch, folder }) => {
  const { page } = await openCtInFour({ launch, folder });
  await choose(page, 'Links', 'Link zoom and pan');
  await choose(page, 'Links', 'Link windows');
  const zoomOf = async (n) => Number(/Zoom (\d+)/.exec(await viewportOf(page, n).innerText())[1]);
  expect(Math.abs((await zoomOf(3)) - 2 * (await zoomOf(1)))).toBeLessThanOrEqual(1);
  await page.keyboard.press('2');
  await expect(viewportOf(page, 3)).toContainText('W 1500  L -600');
});

test('the 3D cursor finds a point in the other series', async ({ launch, folder }) => {
  const { page } = await openCtInFour({ launch, folder });
  // The middle of the first sagittal slice is x = 20, y = 63, z = 56.
  await page.keyboard.press('q');
  await stageOf(page, 4).click();
  await expect(viewportOf(page, 1)).toContainText('Image 11 of 20');
  const { width, height } = await readViewport(page, 1);
  const [x, y] = (await viewportOf(page, 1).locator('.cursor-3d').getAttribute('transform'))
    .match(/[\d.]+/g)
    .map(Number);
  expect(x).toBeCloseTo(width / 2 + ((20 - 63) * height) / 128);
  expect(Math.abs(y - height / 2)).toBeLessThan(1.5);
  await page.keyboard.press('Escape');
  await expect(page.locator('.cursor-3d')).toHaveCount(0);
});

test(
  'a viewport is enlarged, and split into tiles that are marked apart',
  ON_BOTH,
  async ({ launch, folder }) => {
    const { page } = await openCtInFour({ launch, folder });
    await stageOf(page, 2).dblclick();
    await expect(viewports(page)).toHaveCount(1);
    await stageOf(page, 2).dblclick();
    await stageOf(page, 1).click();
    await layOut(page, 'Image tiles', '2 × 1');
    await expect(viewportOf(page, 1).locator('.corner.bottom.left')).toContainText([
      /Image \d+ of 20/,
      /Image \d+ of 20/,
    ]);
    const tiles = viewportOf(page, 1).locator('.viewport-picture');
    await tiles.last().click();
    await page.keyboard.press('k');
    await expect(tiles.last().locator('.key-mark')).toBeVisible();
    await expect(tiles.first().locator('.key-mark')).toBeHidden();
  },
);

/** Saves an arrangement that lacks the prior, and opens the study again in it. */
async function reopenInOwnProtocol(fixtures) {
  const { page, library } = await openCtInFour(fixtures);
  await page.getByRole('button', { name: /^Series 2, Down/ }).dragTo(stageOf(page, 2));
  await expect(viewportOf(page, 2)).toContainText('Series 2');
  await stageOf(page, 1).click();
  await layOut(page, 'Image tiles', '2 × 1');
  await choose(page, 'Hanging protocols', 'Save this arrangement');
  await page.getByLabel('Name').fill('Mine');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await page.keyboard.press('Control+w');
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expect(viewports(page)).toHaveCount(4);
  await page.keyboard.press('Alt+1');
  await choose(page, 'Hanging protocols', /^Mine/);
  await expect(viewports(page)).toContainText([/Image \d+ of 20.*Image \d+ of 20/, /Down/, /Down/, /Side/]);
  return { page, library };
}

test('an arrangement is saved as a hanging protocol, and removed', async ({ launch, folder }) => {
  const { page, library } = await reopenInOwnProtocol({ launch, folder });
  await choose(page, 'Hanging protocols', 'Remove “Mine”');
  await expect
    .poll(() => JSON.parse(readFileSync(join(library, 'settings.json'), 'utf8')).viewer?.protocols ?? [])
    .toEqual([]);
});

test('a prior’s series is dragged into the last of sixteen viewports', async ({ launch, folder }) => {
  const { page } = await reopenInOwnProtocol({ launch, folder });
  await layOut(page, 'Viewports', '4 × 4');
  await expect(viewports(page)).toHaveCount(16);
  await page
    .getByRole('region', { name: 'Prior Mar 1, 2023' })
    .getByRole('button', { expanded: false })
    .click();
  await page
    .getByRole('region', { name: 'Prior Mar 1, 2023' })
    .locator('.stack-card')
    .dragTo(viewportOf(page, 16));
  await expect(viewportOf(page, 16).getByText('Prior · Mar 1, 2023')).toBeVisible();
});

test(
  'mammograms hang back to back at one scale, however they are stored',
  ON_BOTH,
  async ({ launch, folder }) => {
    // Each has a bright square of 20 mm at the top of its chest wall.
    const views = [
      ['L', 'MLO', ['P', 'FR'], 1, (x, y) => x >= 44 && y < 20],
      ['R', 'CC', ['P', 'L'], 1, (x, y) => x >= 44 && y < 20],
      ['L', 'CC', ['P', 'L'], 2, (x, y) => x >= 54 && y >= 54],
      ['R', 'MLO', ['A', 'FL'], 2, (x, y) => x < 10 && y < 10],
    ];
    views.forEach(([ImageLaterality, ViewPosition, PatientOrientation, mm, isBright], i) =>
      writeImage(join(folder, `${i}.dcm`), {
        Modality: 'MG',
        InstanceNumber: i + 1,
        ImageLaterality,
        ViewPosition,
        PatientOrientation,
        ImagerPixelSpacing: [mm, mm],
        PixelData: words((x, y) => (isBright(x, y) ? 255 : 0)),
      }),
    );
    const { page } = await launch({ paths: [folder] });
    await expect(viewports(page)).toContainText(['Right · CC', 'Left · CC', 'Right · MLO', 'Left · MLO']);
    for (const [i, tall] of [64, 128, 128, 64].entries()) {
      const shot = await readViewport(page, i + 1);
      const [box, perMm] = [brightBox(shot), shot.width / 128];
      const wall = i % 2 ? 'left' : 'right';
      expect(box[wall]).toBe(i % 2 ? 0 : shot.width);
      expect(Math.abs(box.right - box.left - 20 * perMm)).toBeLessThanOrEqual(1);
      expect(Math.abs(box.top - (shot.height - tall * perMm) / 2)).toBeLessThanOrEqual(1);
      await expect(viewportOf(page, i + 1).locator(`.edge.${wall}`)).toHaveText('P');
    }
    await stageOf(page, 1).hover();
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -120);
    await page.keyboard.up('Control');
    const zooms = async () =>
      (await viewports(page).allInnerTexts()).map((text) => Number(/Zoom (\d+)/.exec(text)[1]));
    await expect.poll(async () => (await zooms())[0]).toBeGreaterThan(230);
    expect((await zooms())[3]).toBe((await zooms())[0]);
  },
);

test(
  'flips, sizes, the magnifier, saved pictures and the test pattern',
  ON_BOTH,
  async ({ launch, folder }) => {
    const image = writeImage(
      join(folder, 'a.dcm'),
      slice(0, 0, { PixelData: words((x, y) => (x >= 8 && x < 24 && y >= 8 && y < 16 ? 255 : 1)) }),
    );
    const { app, page } = await launch({ paths: [image] });
    const brightAt = async (u, v) => expect((await readViewport(page)).onImage(u, v)[0]).toBe(255);
    await brightAt(0.33, 0.19);
    for (const [key, u, v, letters] of [
      ['r', 0.81, 0.33, 'PRAL'],
      ['h', 0.19, 0.33, 'ARPL'],
      ['r', 0.67, 0.19, 'LARP'],
      ['v', 0.67, 0.81, 'LPRA'],
    ]) {
      await page.keyboard.press(key);
      await brightAt(u, v);
      expect((await edges(page)).join('')).toBe(letters);
    }
    await page.keyboard.press('Backspace');

    const sizeOfSquare = async () => {
      const { left, right, top, bottom } = brightBox(await readViewport(page));
      return [right - left, bottom - top];
    };
    await page.keyboard.press('Control+0');
    expect(await sizeOfSquare()).toEqual([16, 8]);
    const [sharp, { left, top }] = [await readViewport(page), brightBox(await readViewport(page))];
    expect([sharp.at(left - 1, top)[0], sharp.at(left, top - 1)[0], sharp.at(left, top)[0]]).toEqual([
      1, 1, 255,
    ]);
    await page.keyboard.press('g');
    await pointAtViewport(page);
    await page.mouse.down();
    expect(await sizeOfSquare()).toEqual([32, 16]);
    await page.mouse.up();
    await expect(page.locator('.magnifier')).toHaveCount(0);

    await choose(page, 'View', 'True size');
    await page.getByLabel('Length in millimetres').fill('4');
    await expect(page.getByRole('button', { name: 'Save', exact: true })).toBeDisabled();
    await page.getByLabel('Length in millimetres').fill('100');
    expect((await page.locator('.ruler-bar').boundingBox()).width).toBe(400);
    await page.keyboard.press('Enter');
    await expect(overlayOf(page)).toContainText('True size');
    const [wide, tall] = await sizeOfSquare();
    expect(Math.max(Math.abs(wide - 32 * 4), Math.abs(tall - 16 * 4))).toBeLessThanOrEqual(1);

    const filePath = join(folder, 'view');
    await app.evaluate(
      ({ dialog }, filePath) => void (dialog.showSaveDialog = async () => ({ canceled: false, filePath })),
      filePath,
    );
    await choose(page, 'View', 'as PNG');
    await expect(page.getByText('Saved the view.', { exact: true })).toBeVisible();
    const [{ width, height, data, channels }, screen] = [
      decode(readFileSync(filePath)),
      await readViewport(page),
    ];
    const row = brightBox(screen).top + 5;
    const middleRow = (at) => upTo(width - 100).map((x) => at(x + 50, row));
    expect([width, height]).toEqual([screen.width, screen.height]);
    expect(middleRow((x, y) => data[(y * width + x) * channels])).toEqual(
      middleRow((x, y) => screen.at(x, y)[0]),
    );
    await choose(page, 'View', 'as JPEG');
    await expect.poll(() => readFileSync(filePath).subarray(0, 2).toString('hex')).toBe('ffd8');
    await choose(page, 'View', 'Copy the view');
    await expect(page.getByText('Copied the view.', { exact: true })).toBeVisible();
    expect(await app.evaluate(({ clipboard }) => clipboard.readImage().getSize())).toEqual({ width, height });

    await choose(page, 'View', 'test pattern');
    const pattern = decode(
      await page.locator('.test-pattern').screenshot({ style: '.toasts { display: none }' }),
    );
    const level = (u, v) =>
      pattern.data[
        (Math.floor(v * pattern.height) * pattern.width + Math.floor(u * pattern.width)) * pattern.channels
      ];
    expect(upTo(18).map((n) => level(0.025 + 0.05 * n, 0.17))).toEqual(upTo(18).map((n) => 15 * (n - 1)));
    expect([level(0.275, 0.6), level(0.725, 0.6)]).toEqual([13, 242]);
    await page.keyboard.press('Escape');
    await expect(page.locator('.test-pattern')).toHaveCount(0);
  },
);

test('an angiogram plays and subtracts, and a second window warns of another patient', async ({
  launch,
  folder,
}) => {
  // Bone in columns 32 and up, and each frame 10 darker than the last.
  const run = writeImage(join(folder, 'run.dcm'), {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.12.1',
    Modality: 'XA',
    NumberOfFrames: 4,
    FrameTime: 40,
    BitsStored: 9,
    HighBit: 8,
    PixelIntensityRelationship: 'LOG',
    MaskSubtractionSequence: [{ MaskOperation: 'AVG_SUB', MaskFrameNumbers: [2] }],
    PixelData: words((x, y) => (x >= 32 ? 200 : 100) - 10 * Math.floor(y / 64), 64, 256),
  });
  const other = writeImage(join(folder, 'other.dcm'), {
    StudyInstanceUID: '2.25.8',
    PatientName: 'Roe^Rick',
    PatientID: 'P2',
  });
  const { app, page, open } = await launch({ paths: [run] });
  await expect(overlayOf(page)).toContainText('Image 1 of 4');
  expect(await play(page)).toEqual([2, 3, 4, 1, 2, 3]);
  await expect(overlayOf(page)).toContainText('Playing at 25 frames/s');
  await page.keyboard.press('Space');

  const across = async () => {
    const { onImage } = await readViewport(page);
    return [0.25, 32.5 / 64, 0.75].map((u) => onImage(u, 0.5)[0]);
  };
  await page.keyboard.press('End');
  await page.keyboard.press('u');
  await expect(overlayOf(page)).toContainText('Subtracted · mask 2');
  expect(await across()).toEqual([108, 108, 108]);
  await page.keyboard.press('Shift+U');
  await expect(overlayOf(page)).toContainText('Subtracted · mask 4');
  for (let quarter = 0; quarter < 8; quarter++) await page.keyboard.press('Shift+ArrowRight');
  await expect(overlayOf(page)).toContainText('shift 2, 0');
  expect((await readViewport(page)).onImage(33 / 64, 0.5)[0]).toBe(228);
  expect((await across())[0]).toBe(128);
  await page.keyboard.press('u');
  expect((await across())[0]).toBe(70);

  const opening = app.waitForEvent('window');
  await page.keyboard.press('Control+Shift+N');
  const second = await opening;
  await expect(overlayOf(second)).toContainText('Image 4 of 4');
  expect(await greyAtCentre(second)).toBeGreaterThan(60);
  await expect(page.getByRole('tab', { name: /Doe, Jane/ })).toHaveCount(0);
  await worklistRow(page, 'Doe, Jane').dblclick();
  await expect(page.getByText('That study is open in another window.', { exact: true })).toBeVisible();
  await open(other);
  await expect(
    page.getByRole('alert').filter({ hasText: 'different patient: Doe, Jane, ID P1' }),
  ).toBeVisible();
  await expect(
    second.getByRole('alert').filter({ hasText: 'different patient: Roe, Rick, ID P2' }),
  ).toBeVisible();
  await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()
      .toSorted((a, b) => b.id - a.id)[0]
      .close(),
  );
  await expect(page.getByText(/different patient/)).toHaveCount(0);
});

test('tomosynthesis tells the depth of each slice, and plays to and fro', async ({ launch, folder }) => {
  const volume = writeImage(join(folder, 'volume.dcm'), {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.13.1.3',
    Modality: 'MG',
    NumberOfFrames: 3,
    SharedFunctionalGroupsSequence: [
      {
        PixelMeasuresSequence: [{ PixelSpacing: [0.1, 0.1], SliceThickness: 1.5 }],
        PlaneOrientationSequence: [{ ImageOrientationPatient: [0, 1, 0, 1, 0, 0] }],
      },
    ],
    PerFrameFunctionalGroupsSequence: upTo(3).map((n) => ({
      PlanePositionSequence: [{ ImagePositionPatient: [0, 0, 1.5 * n] }],
    })),
    PixelData: words((_, y) => 10 + 10 * Math.floor(y / 64), 64, 192),
  });
  const { page } = await launch({ paths: [volume] });
  await expect(overlayOf(page)).toContainText('Image 1 of 3');
  await page.keyboard.press('End');
  await expect(overlayOf(page)).toContainText('3 mm from the first slice');
  expect(await greyAtCentre(page)).toBe(30);
  expect(await play(page)).toEqual([2, 1, 2, 3, 2, 1]);
});

test('the cards of a gated study show all that tells them apart', async ({ launch, folder }) => {
  const frames = Array.from({ length: 64 }, (_, i) => i);
  const file = writeImage(join(folder, 'gated.dcm'), {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.20',
    Modality: 'NM',
    SeriesDescription: 'Myocardial perfusion at stress, gated, supine',
    NumberOfFrames: frames.length,
    DetectorVector: frames.map((i) => (i >> 5) + 1),
    TimeSlotVector: frames.map((i) => ((i >> 1) % 16) + 1),
    AngularViewVector: frames.map((i) => (i % 2) + 1),
    PixelData: words((x) => 4 * x, 64, 64 * frames.length),
  });
  const { page, library } = await launch();
  expect((await viewbox(library, 'import', file)).status).toBe(0);
  const expectWhole = async (cards) => {
    await expect(cards).toHaveCount(32);
    const label = cards.getByText('Detector 1, Time slot 2', { exact: true });
    await expect(label).toBeInViewport({ ratio: 1 });
    await expect(cards.getByText('Myocardial').first()).toBeVisible();
    expect(await label.evaluate((one) => one.scrollWidth - one.clientWidth)).toBe(0);
  };
  await worklistRow(page, 'Mar 1, 2024').click();
  await expectWhole(page.locator('.series-tile'));
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expectWhole(page.locator('.stack-card'));
});
