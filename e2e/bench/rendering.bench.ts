import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { layOutVolume } from '#app/volume/layout';
import { renderingOf } from '#app/volume/rendering/rendering';
import { NAME, RULES } from '#app/volume/testing/phantom';
import { launchWindow, viewportOf } from '../support/window';
import { trunkSlice, writeSlices } from './ct-data';
import { reportTasks, watchTasks } from './long-tasks';
import { interleave, median, report } from './measure';
import { buildStock, launchStock } from './stock';

const [SLICES, RELEASE] = [500, 'cdaba17'];
const TARGETS = { bone: 3, mip: 6 };
const SETTLE_MS = 1500;
const root = resolve(import.meta.dirname, '../..');

async function buildReleased(folder) {
  execFileSync(
    'git',
    ['archive', '--output', join(folder, 'released.tar'), RELEASE, 'app', 'tsconfig.base.json'],
    { cwd: root },
  );
  execFileSync('tar', ['-xf', 'released.tar'], { cwd: folder });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  await build({
    ...{ configFile: false, logLevel: 'error', resolve: { alias: { released: folder } } },
    build: { ssr: join(import.meta.dirname, 'released-rendering.js'), outDir: join(folder, 'released') },
  });
  return join(folder, 'released/released-rendering.js');
}

/** From a click until the viewport shows that rendering in full quality. */
const untilFinished = (target, title) =>
  target.evaluate(async (element, title) => {
    const start = performance.now();
    element.click();
    const shown = () => document.querySelector('.viewport[aria-busy=false] .viewport-overlay')?.textContent;
    while (!shown()?.includes(title)) await new Promise((resolve) => setTimeout(resolve, 10));
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
  }, title);

async function runViewbox(series) {
  const { page, close } = await launchWindow({ paths: [series], switches: ['--disable-gpu'] });
  try {
    await page.locator(`[data-loaded="${SLICES}"]`).waitFor({ timeout: 300_000 });
    await sleep(SETTLE_MS);
    const longestTask = await watchTasks(page);
    const bone = await untilFinished(page.getByRole('button', { name: '3D', exact: true }), 'in projection');
    await page.getByRole('button', { name: '3D: Bone' }).click();
    const mip = await untilFinished(page.getByRole('menuitem', { name: 'MIP', exact: true }), 'Rotating MIP');
    expect(await viewportOf(page).textContent()).not.toContain('Reduced');
    return { bone, mip, task: await longestTask() };
  } finally {
    await close();
  }
}

/** Chromium's watchdog would end a rendering that takes so long. */
async function runStock(folder, files, side) {
  const { app, page } = await launchStock(folder, 'webgl', [
    '--ignore-gpu-blocklist',
    '--use-angle=gl',
    '--disable-gpu-watchdog',
  ]);
  try {
    const urls = files.map((file) => `stock://app/series/${basename(file)}`);
    return await page.evaluate((given) => window.renderVolume(...given), [urls, side]);
  } finally {
    await app.close();
  }
}

test('render a CT without a GPU', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const frames = Array.from({ length: SLICES }, (_, i) => ({
    ...{
      kind: 'grey',
      modality: 'CT',
      unit: 'HU',
      columns: 512,
      rows: 512,
      spacing: [0.7, 0.7],
      frameOfReference: '1',
    },
    ...{ position: [0, 0, (8 * i) / 10], orientation: [1, 0, 0, 0, 1, 0], range: { min: 20, max: 1763 } },
    modalityTransform: { kind: 'rescale', slope: 1, intercept: -1024 },
    vois: [{ kind: 'window', center: 40, width: 400, function: 'LINEAR' }],
    pixels: trunkSlice(i),
  }));
  const files = writeSlices(join(folder, 'series'), SLICES, { PixelSpacing: [0.7, 0.7] }, (i) => ({
    ImagePositionPatient: frames[i].position,
    PixelData: { vr: 'OW', value: new Uint8Array(frames[i].pixels.buffer) },
  }));
  const { size } = renderingOf(NAME, layOutVolume('CT', frames, RULES), undefined);
  const released = await buildReleased(folder);
  await buildStock(folder);

  const contenders = {
    Viewbox: () => runViewbox(join(folder, 'series')),
    released: async () => (await once(new Worker(released, { workerData: frames }), 'message'))[0],
  };
  const runs = { Viewbox: [], released: [] };
  await interleave(
    Object.fromEntries(
      Object.entries(contenders).map(([name, run]) => [
        name,
        async () => runs[name][runs[name].push(await run()) - 1].bone,
      ]),
    ),
  );
  // One run, since it takes a minute.
  const stock = await runStock(folder, files, size);
  expect(runs.released[0].size).toBe(size);
  for (const [kind, target] of Object.entries(TARGETS)) {
    const [own, before] = Object.values(runs).map((all) => median(all.map((run) => run[kind])));
    report({
      work: `A finished ${kind === 'mip' ? 'MIP' : 'bone rendering'} of ${SLICES} slices, ${size} rays wide`,
      measured: `${own.toFixed(0)} ms against ${before.toFixed(0)} ms, ${(before / own).toFixed(2)}×; stock Cornerstone on llvmpipe takes ${stock[kind].toFixed(0)} ms`,
      target: `${target}× the code of ${RELEASE}`,
      met: before / own >= target,
    });
  }
  reportTasks('rendering', median(runs.Viewbox.map(({ task }) => task)));
});
