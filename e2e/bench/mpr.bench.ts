import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { answerOpenDialog, launchWindow, viewportOf } from '../support/window';
import { writeSlices } from './ct-data';
import { reportTasks, watchTasks } from './long-tasks';
import { interleave, median, report } from './measure';
import { buildStock, launchStock } from './stock';

const [SLICES, MOST_SLICES] = [500, 3000];
const SLICE_MB = 0.5;
const [TARGET, SCROLL_TARGET] = [4, 2];
const [SETTLE_MS, RUN_MS] = [1500, 1500];
const PLANES = ['axial', 'coronal', 'sagittal'];
/** Of Viewbox's three viewports. It runs first. */
let sizes;

/** WebGL in software comes in two kinds, and Cornerstone is judged by the better at each thing. */
const SOFTWARE = { SwiftShader: [], llvmpipe: ['--ignore-gpu-blocklist', '--use-angle=gl'] };

async function peakMegabytes(app) {
  const pids = await app.evaluate(({ app }) => app.getAppMetrics().map(({ pid }) => pid));
  return pids.reduce(
    (sum, pid) => sum + /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024,
    0,
  );
}

/** Every animation frame gets one step of the wheel, and counts if another plane is then on show in full quality. */
const viewboxRate = (page, n) =>
  viewportOf(page, n).evaluate(async (viewport, duration) => {
    const [stage, overlay] = ['.stage', '.viewport-overlay'].map((name) => viewport.querySelector(name));
    const start = await new Promise(requestAnimationFrame);
    let [now, drawn, text] = [start, 0, overlay.textContent];
    while (now - start < duration) {
      stage.dispatchEvent(
        new WheelEvent('wheel', { bubbles: true, cancelable: true, deltaY: 120, wheelDeltaY: -120 }),
      );
      now = await new Promise(requestAnimationFrame);
      if (overlay.textContent !== text && !overlay.textContent.includes('Reduced quality')) drawn++;
      text = overlay.textContent;
    }
    return (1000 * drawn) / (now - start);
  }, RUN_MS);

/** From the key that opens the folder, with no slice read, until three planes are drawn. MPR is asked for at once. */
async function runViewbox(series, slices) {
  const { app, page, port, close } = await launchWindow({ switches: ['--disable-gpu'] });
  try {
    await port();
    await answerOpenDialog(app, [series]);
    await sleep(SETTLE_MS);
    const elapsed = await page.evaluate(async (slices) => {
      const press = (init) => window.dispatchEvent(new KeyboardEvent('keydown', init));
      const until = async (selector, count) => {
        while (document.querySelectorAll(selector).length < count)
          await new Promise((resolve) => setTimeout(resolve, 5));
      };
      const start = performance.now();
      press({ key: 'O', ctrlKey: true, shiftKey: true });
      await until(`.stack-scrollbar[aria-valuemax="${slices}"]`, 1);
      press({ key: 'x' });
      await until('.viewport[aria-busy=false] .crosshair', 6);
      await new Promise(requestAnimationFrame);
      return performance.now() - start;
    }, slices);
    expect(await page.getByText('Reduced').count()).toBe(0);
    sizes = await page
      .locator('.stage')
      .evaluateAll((all) => all.map((one) => [one.clientWidth, one.clientHeight]));
    const [rates, longestTask] = [[], await watchTasks(page)];
    for (const n of [1, 2, 3]) rates.push(await viewboxRate(page, n));
    return { elapsed, rate: Math.min(...rates), peak: await peakMegabytes(app), task: await longestTask() };
  } finally {
    await close();
  }
}

async function runStock(folder, files, switches) {
  const { app, page } = await launchStock(folder, 'webgl', switches);
  try {
    await sleep(SETTLE_MS);
    const urls = files.map((file) => `stock://app/series/${basename(file)}`);
    const { elapsed, middles } = await page.evaluate((given) => window.openPlanes(...given), [urls, sizes]);
    expect(Math.min(...middles)).toBeGreaterThan(0);
    const rates = [];
    for (const plane of PLANES)
      rates.push(await page.evaluate((given) => window.planeRate(...given), [plane, RUN_MS, 1]));
    return { elapsed, rate: Math.min(...rates), peak: await peakMegabytes(app) };
  } finally {
    await app.close();
  }
}

test('open and scroll three planes of a CT without a GPU', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const files = writeSlices(join(folder, 'series'), SLICES);
  await buildStock(folder);
  const contenders = {
    Viewbox: () => runViewbox(join(folder, 'series'), SLICES),
    ...Object.fromEntries(
      Object.entries(SOFTWARE).map(([name, switches]) => [name, () => runStock(folder, files, switches)]),
    ),
  };
  const runs = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  await interleave(
    Object.fromEntries(
      Object.entries(contenders).map(([name, run]) => [
        name,
        async () => runs[name][runs[name].push(await run()) - 1].elapsed,
      ]),
    ),
  );
  const figures = (key, best) => {
    const [own, ...stock] = Object.values(runs).map((all) => median(all.map((run) => run[key])));
    return [own, best(...stock)];
  };

  const [time, stockTime] = figures('elapsed', Math.min);
  report({
    work: `Three planes of ${SLICES} slices`,
    measured: `${time.toFixed(0)} ms against ${stockTime.toFixed(0)} ms, ${(stockTime / time).toFixed(2)}×`,
    target: `${TARGET}× stock Cornerstone`,
    met: stockTime / time >= TARGET,
  });
  const [rate, stockRate] = figures('rate', Math.max);
  report({
    work: 'Scroll the slowest plane',
    measured: `${rate.toFixed(1)} frames/s against ${stockRate.toFixed(1)}, ${(rate / stockRate).toFixed(2)}×`,
    target: `${SCROLL_TARGET}× stock Cornerstone`,
    met: rate >= SCROLL_TARGET * stockRate,
  });
  reportTasks('reslicing', median(runs.Viewbox.map(({ task }) => task)));
  const [peak, stockPeak] = figures('peak', Math.min);
  report({
    work: 'Peak memory of all processes',
    measured: `${peak.toFixed(0)} MB against ${stockPeak.toFixed(0)} MB`,
    target: "half of stock Cornerstone's",
    met: peak <= stockPeak / 2,
  });

  writeSlices(join(folder, 'long'), MOST_SLICES);
  const long = await runViewbox(join(folder, 'long'), MOST_SLICES);
  const growth = (long.peak - peak) / ((MOST_SLICES - SLICES) * SLICE_MB);
  report({
    work: `Peak memory with ${MOST_SLICES} slices`,
    measured:
      `${long.peak.toFixed(0)} MB, ${(long.peak / peak).toFixed(2)}× that with ${SLICES}, or ${growth.toFixed(2)} MB more ` +
      `for each MB of voxels; open in ${long.elapsed.toFixed(0)} ms`,
    target: `at most ${MOST_SLICES / SLICES}×, as the voxels`,
    met: long.peak / peak <= MOST_SLICES / SLICES,
  });
  report({
    work: `Scroll the slowest plane of ${MOST_SLICES} slices`,
    measured: `${long.rate.toFixed(1)} frames/s`,
    target: 'in full quality',
    met: long.rate > 0,
  });
});
