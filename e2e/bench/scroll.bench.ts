import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchWindow, viewportOf } from '../support/window';
import { writeSlices } from './ct-data';
import { reportTasks, watchTasks } from './long-tasks';
import { interleave, report } from './measure';
import { buildStock, launchStock } from './stock';

const [SLICES, SIDE] = [1000, 1000];
const TARGET = 1.5;
/** A rate within this share of the idle page's is the display's limit. */
const AT_THE_LIMIT = 0.95;
const [RUN_MS, ROUNDS] = [2000, 3];
const NO_GPU = ['--disable-gpu'];

const growBy = (app, extra) =>
  app.evaluate(({ BrowserWindow }, [dx, dy]) => {
    const [window] = BrowserWindow.getAllWindows();
    const [width, height] = window.getContentSize();
    window.setContentSize(width + dx, height + dy);
  }, extra);

async function openViewbox(series, slices = SLICES) {
  const { app, page, close } = await launchWindow({ paths: [series], switches: NO_GPU });
  onTestFinished(close);
  await page.locator(`[data-loaded="${slices}"]`).waitFor({ timeout: 300_000 });
  const sides = () =>
    viewportOf(page)
      .locator('.stage canvas')
      .evaluate(({ width, height }) => [width, height]);
  await growBy(
    app,
    (await sides()).map((side) => SIDE - side),
  );
  await expect.poll(sides, { timeout: 30_000 }).toEqual([SIDE, SIDE]);
  return page;
}

async function openStock(folder, files, path) {
  const { app, page } = await launchStock(folder, path, NO_GPU);
  onTestFinished(() => app.close());
  await growBy(app, [0, 400]);
  await page.evaluate((side) => window.resize(side), SIDE);
  await page.evaluate(
    (urls) => window.openSeries(urls),
    files.map((file) => `stock://app/series/${basename(file)}`),
  );
  expect(await page.locator('canvas').evaluate(({ width, height }) => [width, height])).toEqual([SIDE, SIDE]);
  return page;
}

/** Every animation frame gets one mouse event, and counts if the image on show then changes. */
async function viewboxRate(page, action, key) {
  if (key) await page.keyboard.press(key);
  await page.mouse.move(600, 400);
  if (action === 'window') await page.mouse.down();
  const rate = await page.evaluate(
    async ([action, duration]) => {
      const [stage, overlay] = ['.stage', '.viewport-overlay'].map((name) => document.querySelector(name));
      const start = await new Promise(requestAnimationFrame);
      let [now, drawn, text] = [start, 0, overlay.textContent];
      for (let step = 1; now - start < duration; step++) {
        const common = { bubbles: true, cancelable: true };
        stage.dispatchEvent(
          action === 'scroll'
            ? new WheelEvent('wheel', { ...common, deltaY: 120, wheelDeltaY: -120 })
            : new PointerEvent('pointermove', { ...common, clientX: 604 + 2 * step, clientY: 400 }),
        );
        now = await new Promise(requestAnimationFrame);
        if (overlay.textContent !== text) drawn++;
        text = overlay.textContent;
      }
      return (1000 * drawn) / (now - start);
    },
    [action, RUN_MS],
  );
  if (action === 'window') {
    await page.mouse.up();
    await page.keyboard.press('0');
  }
  return rate;
}

const idleRate = (page) =>
  page.evaluate(async () => {
    const times = [];
    while (times.length < 61) times.push(await new Promise(requestAnimationFrame));
    return (
      1000 /
      times
        .slice(1)
        .map((time, i) => time - times[i])
        .sort((a, b) => a - b)[30]
    );
  });

test('scroll and window a 1,000-slice CT without a GPU', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const files = writeSlices(join(folder, 'series'), SLICES);
  await buildStock(folder);
  const page = await openViewbox(join(folder, 'series'));
  const [canvas, webgl] = [await openStock(folder, files, 'canvas'), await openStock(folder, files, 'webgl')];
  const limit = await idleRate(page);

  for (const action of ['scroll', 'window']) {
    const stockRate = (stock) => () =>
      stock.evaluate((given) => window.frameRate(...given), [action, RUN_MS]);
    // Cornerstone can draw in two ways, and is judged by the faster.
    const { Viewbox, ...stock } = await interleave(
      {
        Viewbox: () => viewboxRate(page, action),
        'stock, 2D canvas': stockRate(canvas),
        'stock, WebGL': stockRate(webgl),
      },
      ROUNDS,
    );
    const best = Math.max(...Object.values(stock));
    report({
      work: `${action === 'scroll' ? 'Scroll' : 'Window'} 1,000 CT slices at ${SIDE}×${SIDE}`,
      measured: `${Viewbox.toFixed(1)} frames/s against ${best.toFixed(1)}, ${(Viewbox / best).toFixed(2)}×; the display allows ${limit.toFixed(0)}`,
      target: `${TARGET}× stock Cornerstone, or ${100 * AT_THE_LIMIT}% of the display's limit`,
      met: Viewbox >= Math.min(TARGET * best, AT_THE_LIMIT * limit),
    });
  }
});

test('window a mammogram without a GPU', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const [Columns, Rows] = [3328, 4096];
  const values = Uint16Array.from(
    { length: Columns * Rows },
    (_, i) => (i % Columns) + (Math.imul(i, 2_654_435_761) >>> 23),
  );
  writeSlices(folder, 1, {
    ...{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.1.2', Modality: 'MG', Columns, Rows },
    ...{ RescaleIntercept: 0, WindowCenter: 2048, WindowWidth: 4096 },
    PixelData: { vr: 'OW', value: new Uint8Array(values.buffer) },
  });
  const page = await openViewbox(folder, 1);
  const [limit, longestTask] = [await idleRate(page), await watchTasks(page)];
  const rates = await interleave({
    upright: () => viewboxRate(page, 'window'),
    rotated: () => viewboxRate(page, 'window', 'r'),
  });
  for (const [way, rate] of Object.entries(rates))
    report({
      work: `Window a 13.6 MP mammogram at ${SIDE}×${SIDE}, ${way}`,
      measured: `${rate.toFixed(1)} frames/s; the display allows ${limit.toFixed(0)}`,
      target: "90% of the display's rate",
      met: rate >= 0.9 * limit,
    });
  reportTasks('windowing', await longestTask());
});
