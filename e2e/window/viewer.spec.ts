import { join } from 'node:path';
import { FITTED, panned, transformOf, zoomed } from '#app/view/transform';
import { viewbox } from '../support/viewbox.ts';
import { expect, manageMenuOf, readViewport, test, viewportOf } from '../support/window.ts';
import { slice, upTo, words, writeImage, writeSlices } from './images.ts';
import { brightBox, command, drag, expectImage, overlayOf, pointAtViewport, worklistRow } from './screen.ts';

for (const ratio of [1, 1.5]) {
  const launching = {
    switches: [`--force-device-scale-factor=${ratio}`],
    size: { width: 1000, height: 600 },
  };

  test(`wheel, keys and scrollbar move through a stack, at pixel ratio ${ratio}`, async ({
    launch,
    folder,
  }) => {
    writeSlices(folder, upTo(25));
    const { page } = await launch({ paths: [folder], ...launching });
    await expectImage(page, 1, 25);
    await expect(page.getByRole('slider')).toHaveAttribute('data-loaded', '25');
    await pointAtViewport(page);
    for (const [turn, n] of [
      [100, 2],
      [100, 3],
      [-100, 2],
    ]) {
      await page.mouse.wheel(0, turn);
      await expectImage(page, n, 25);
    }
    for (const [key, n] of Object.entries({
      PageDown: 12,
      ArrowUp: 11,
      End: 25,
      ArrowDown: 25,
      PageUp: 15,
      Home: 1,
    })) {
      await page.keyboard.press(key);
      await expectImage(page, n, 25);
    }
    await page.getByRole('slider').click();
    await expectImage(page, 13, 25);
    await page.keyboard.press('s');
    await drag(page, 'left', 0, 50);
    await expectImage(page, 16, 25);
  });

  test(`zoom and pan put pixels where the transform says, at pixel ratio ${ratio}`, async ({
    launch,
    folder,
  }) => {
    // Both blocks are 16 mm squares, on pixels that are tall and then wide.
    const cases = [
      { columns: 128, rows: 48, spacing: [2, 1], block: [70, 10, 86, 18] },
      { columns: 40, rows: 96, spacing: [1, 2], block: [10, 50, 18, 66] },
    ];
    cases.forEach(({ columns, rows, spacing, block: [left, top, right, bottom] }, i) => {
      const PixelData = words(
        (x, y) => (x >= left && x < right && y >= top && y < bottom ? 255 : 0),
        columns,
        rows,
      );
      writeImage(
        join(folder, `${i}.dcm`),
        slice(0, 0, { SeriesNumber: i + 1, Columns: columns, Rows: rows, PixelSpacing: spacing, PixelData }),
      );
    });
    const { page } = await launch({ paths: [folder], ...launching });

    for (const [i, { columns, rows, spacing, block }] of cases.entries()) {
      await expect(overlayOf(page)).toContainText(`Series ${i + 1}`);
      const image = { columns, rows, aspectRatio: spacing[0] / spacing[1] };
      const canvas = await readViewport(page);
      const expectAt = async (camera) => {
        const { toCanvas, scale } = transformOf(image, camera, canvas);
        // Chromium interpolates in sixteenths of an image pixel.
        const slack = scale.map((size) => 1 + size / 16);
        const expected = [...toCanvas(block.slice(0, 2)), ...toCanvas(block.slice(2))];
        const box = brightBox(await readViewport(page));
        Object.values(box).forEach((edge, k) =>
          expect(Math.abs(edge - expected[k]), `edge ${k}`).toBeLessThan(slack[k % 2]),
        );
        expect(Math.abs(box.right - box.left - (box.bottom - box.top))).toBeLessThanOrEqual(2);

        const [, length, unit] = /([\d.]+) (cm|mm)/.exec(await overlayOf(page).locator('.scale').innerText());
        const bar = (await overlayOf(page).locator('.scale-bar').boundingBox()).width * ratio;
        expect(bar / (Number(length) * (unit === 'cm' ? 10 : 1))).toBeCloseTo(
          (expected[2] - expected[0]) / 16,
          1,
        );
      };
      await expectAt(FITTED);
      await drag(page, 'middle', -40, 30);
      const moved = panned(image, FITTED, canvas, [-40 * ratio, 30 * ratio]);
      await expectAt(moved);
      await drag(page, 'right', 0, -100);
      const middle = [canvas.width / 2, canvas.height / 2];
      const closer = zoomed(image, moved, canvas, Math.SQRT2, middle);
      await expectAt(closer);
      await expect(page.getByRole('menu')).toBeHidden();
      await pointAtViewport(page);
      const before = await overlayOf(page).innerText();
      await page.keyboard.down('Control');
      await page.mouse.wheel(0, 100);
      await page.keyboard.up('Control');
      await expect.poll(() => overlayOf(page).innerText()).not.toBe(before);
      await expectAt(zoomed(image, closer, canvas, 1 / 1.15, middle));
      await page.keyboard.press('f');
      await expectAt(FITTED);
      await page.keyboard.press('ArrowRight');
    }
  });
}

test('dragging, presets and menus set the window that the corner states', async ({ launch, folder }) => {
  writeSlices(folder, [9, 10]);
  const { page, app } = await launch({ paths: [folder] });
  const grey = (value, width, level) => Math.round(((value - (level - 0.5)) / (width - 1) + 0.5) * 255);
  await expectImage(page, 1, 2, 90);

  await drag(page, 'left', 300, 75);
  await expect(overlayOf(page)).toContainText('W 512 L 192');
  await page.keyboard.press('ArrowDown');
  await expectImage(page, 2, 2, grey(100, 512, 192));
  await page.keyboard.press('2');
  await expect(overlayOf(page)).toContainText('Lung · W 1500 L -600');
  await expectImage(page, 2, 2, grey(100, 1500, -600));

  await viewportOf(page).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Soft tissue' }).click();
  await expectImage(page, 2, 2, grey(100, 400, 40));
  await app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('fileWindow').click());
  await expect(overlayOf(page)).toContainText('W 256 L 128');

  await viewportOf(page).dblclick();
  await expect(page.getByRole('navigation', { name: 'Series' })).toBeHidden();
  await expectImage(page, 2, 2, 100);
  await viewportOf(page).dblclick();
  await expect(page.getByRole('navigation', { name: 'Series' })).toBeVisible();

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Mouse and keys' })).toContainText('Next imageDown');
});

test('an image that cannot be decoded shows its reason and no pixels, and the study says it is incomplete', async ({
  launch,
  folder,
}) => {
  const files = join(folder, 'files');
  writeSlices(files, [1, 2, 4, 5, 6, 9, 10]);
  const broken = { InstanceNumber: 3, PixelData: { fragments: [new Uint8Array(200).fill(7)] } };
  writeImage(join(files, '3.dcm'), slice(15, 0, broken), '1.2.840.10008.1.2.4.80');
  const { page, library } = await launch();
  await command(library, 'import', files);
  await worklistRow(page, 'Doe, Jane').dblclick();

  await expectImage(page, 1, 8);
  await page.keyboard.press('ArrowDown');
  await expectImage(page, 2, 8);
  await page.keyboard.press('ArrowDown');
  await expect(viewportOf(page).getByRole('alert')).toContainText(/This image cannot be shown.*JPEG-LS/);
  await expect(overlayOf(page)).toContainText('Image 3 of 8');
  expect((await readViewport(page)).onImage(0.5, 0.2)).toEqual([0, 0, 0]);
  await page.keyboard.press('ArrowDown');
  await expectImage(page, 4, 8);

  await expect(page.getByRole('alert').getByText('1 image cannot be shown.')).toBeVisible();
  await expect(page.getByRole('alert').getByText('Series 1 has a gap of 15 mm after image 6.')).toBeVisible();
  const toolbar = page.getByRole('toolbar', { name: 'Viewer' });
  await toolbar.getByRole('button', { name: 'Mark as read' }).click();
  await expect(page.getByRole('dialog')).toContainText('gap of 15 mm');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await toolbar.getByRole('button', { name: 'Mark as read' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Mark as read' }).click();
  await expect(toolbar.getByRole('button', { name: 'Read', exact: true })).toHaveAttribute(
    'aria-pressed',
    'true',
  );
});

test('a growing stack keeps the place, a prior is marked, and held objects are told of', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  writeSlices(join(folder, 'first'), [4, 5, 6]);
  writeSlices(join(folder, 'first/prior'), [20], {
    StudyInstanceUID: '2.25.7003',
    StudyDate: '20200102',
    StudyDescription: 'Earlier',
  });
  await command(library, 'import', join(folder, 'first'));
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expect(viewportOf(page, 2)).toContainText('Jan 2, 2020');
  await expectImage(page, 1, 3, 40);
  await page.keyboard.press('ArrowDown');
  await expectImage(page, 2, 3, 50);

  await command(library, 'import', ...writeSlices(join(folder, 'second'), [1, 2, 3, 7]));
  await expectImage(page, 5, 7, 50);

  await page
    .getByRole('region', { name: 'Prior Jan 2, 2020' })
    .getByRole('button', { name: 'Series 1' })
    .dragTo(viewportOf(page));
  await expectImage(page, 1, 1, 200);
  await expect(overlayOf(page)).toContainText('Prior · Jan 2, 2020');
  await page
    .getByRole('region', { name: 'This study' })
    .getByRole('button', { name: 'Series 1, CT, 7 images' })
    .click();
  await expectImage(page, 5, 7, 50);
  await expect(overlayOf(page)).not.toContainText('Prior');

  const stranger = writeSlices(join(folder, 'third'), [8], { PatientName: 'Roe^Richard', PatientID: 'P2' });
  await viewbox(library, 'import', ...stranger);
  await expect(
    page.getByRole('alert').getByText('1 object is held for a decision and not shown.'),
  ).toBeVisible();
  await expect(manageMenuOf(page)).toContainText('1 held');
});

test('notices and the calibration follow the image', async ({ launch, folder }) => {
  const processing = {
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.1.1.1',
    PresentationIntentType: 'FOR PROCESSING',
    ImagerPixelSpacing: [0.2, 0.2],
  };
  writeImage(join(folder, '1.dcm'), { LossyImageCompression: '01', LossyImageCompressionRatio: 12 });
  writeImage(join(folder, '2.dcm'), { ...processing, InstanceNumber: 2 });
  const noImage = Object.fromEntries(['PixelData', 'Rows', 'Columns'].map((key) => [key, undefined]));
  writeImage(join(folder, 'report.dcm'), {
    ...noImage,
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
    Modality: 'SR',
    SeriesNumber: 9,
  });
  const { page } = await launch({ paths: [folder] });
  await expect(overlayOf(page)).toContainText('Lossy compression 12:1Not calibrated');
  await page.keyboard.press('ArrowDown');
  await expect(overlayOf(page)).toContainText('For processing, not for diagnosis2 mm at the detector');
  await expect(overlayOf(page)).not.toContainText('Lossy');
  await expect(page.getByRole('navigation', { name: 'Series' })).toContainText('Basic Text');
});

test('3,000 slices load, and closing the tab frees them', async ({ launch, folder }) => {
  for (const n of upTo(3000)) writeImage(join(folder, `${n}.dcm`), slice(n, n % 251, { InstanceNumber: n }));
  const { page, open } = await launch();
  // No figure of the heap counts shared memory, so each buffer that a worker hands over is watched.
  await page.addInitScript(() => {
    globalThis.buffers = [];
    globalThis.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        this.addEventListener('message', ({ data }) => {
          for (const [, { frame }] of data.outcomes ?? [])
            globalThis.buffers.push(new WeakRef(frame.pixels.buffer));
        });
      }
    };
  });
  await page.reload();
  await expect(page.locator('.status-bar')).toBeVisible();
  const session = await page.context().newCDPSession(page);
  const bufferBytes = async () => {
    await session.send('HeapProfiler.collectGarbage');
    return page.evaluate(() =>
      globalThis.buffers.reduce((sum, one) => sum + (one.deref()?.byteLength ?? 0), 0),
    );
  };
  const pixelBytes = 3000 * 64 * 64 * 2;
  await open(folder);
  await expectImage(page, 1, 3000, 1);
  await page.keyboard.press('End');
  await expectImage(page, 3000, 3000, 3000 % 251);
  await expect(page.getByRole('slider')).toHaveAttribute('data-loaded', '3000', { timeout: 90_000 });
  expect(await bufferBytes()).toBeGreaterThan(0.9 * pixelBytes);
  await page.keyboard.press('Control+w');
  await expect.poll(bufferBytes).toBeLessThan(0.1 * pixelBytes);
});

test('while an image is on its way, the text still describes the one on the screen', async ({
  launch,
  folder,
}) => {
  writeSlices(folder, upTo(3));
  const { page, open } = await launch();
  await page.addInitScript(() => {
    globalThis.late = [];
    globalThis.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        this.addEventListener('message', (event) => {
          const { outcomes = [] } = event.data;
          const at = outcomes.findIndex(([, { frame }]) => frame?.pixels[0] === 20);
          if (at < 0) return;
          const data = { ...event.data, outcomes: outcomes.splice(at, 1) };
          globalThis.late.push(() => this.onmessage({ data }));
        });
      }
    };
  });
  await page.reload();
  await expect(page.locator('.status-bar')).toBeVisible();
  await open(folder);
  await expectImage(page, 1, 3);
  await expect(page.getByRole('slider')).toHaveAttribute('data-loaded', '2');
  await page.keyboard.press('ArrowDown');
  await expect(page.getByRole('slider')).toHaveAttribute('aria-valuenow', '2');
  await expect(viewportOf(page)).toHaveAttribute('aria-busy', 'true');
  await expect(overlayOf(page)).toContainText('Image 1 of 3');
  await expect.poll(() => page.evaluate(() => globalThis.late.length)).toBeGreaterThan(0);
  await page.evaluate(() => globalThis.late.forEach((deliver) => deliver()));
  await expectImage(page, 2, 3);
});
