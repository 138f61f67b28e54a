import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { slice, upTo, words, writeImage } from '../window/images';
import { interleave, report } from './measure';
import { SETTLE_MS, timeOpening } from './opening';
import { buildStock, launchStock } from './stock';

const [SLICES, SIDE] = [500, 512];
const TARGET = 3;

function writeSeries(folder) {
  const PixelData = words(
    (x, y) => (Math.hypot(x - 256, y - 256) < 220 ? 1000 + ((x * 31 + y * 17) % 97) : 0),
    SIDE,
    SIDE,
  );
  const ct = {
    Rows: SIDE,
    Columns: SIDE,
    BitsStored: 12,
    HighBit: 11,
    RescaleIntercept: -1024,
    WindowCenter: 40,
    WindowWidth: 400,
    PixelData,
  };
  return upTo(SLICES).map((n) =>
    writeImage(join(folder, `${n}.dcm`), slice(n, 0, { ...ct, InstanceNumber: n })),
  );
}

async function timeStock(folder, files, byUrl) {
  const { app, page } = await launchStock(folder);
  try {
    if (!byUrl) await page.setInputFiles('input', files);
    await sleep(SETTLE_MS);
    const urls = byUrl ? files.map((file) => `stock://app/series/${basename(file)}`) : null;
    const { elapsed, pixels } = await page.evaluate((urls) => window.openSeries(urls), urls);
    expect(pixels).toBe(SLICES * SIDE * SIDE);
    return elapsed;
  } finally {
    await app.close();
  }
}

test('open 500 local CT slices until all are loaded', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const series = join(folder, 'series');
  const files = writeSeries(series);
  await buildStock(folder);

  // The stock loader can read local files in two ways, and is judged by the faster.
  const { Viewbox, ...stock } = await interleave({
    Viewbox: () => timeOpening(series, SLICES),
    'stock, by URL': () => timeStock(folder, files, true),
    'stock, from File objects': () => timeStock(folder, files, false),
  });
  const best = Math.min(...Object.values(stock));
  report({
    work: 'Open 500 local CT slices',
    measured: `${Viewbox.toFixed(0)} ms against ${best.toFixed(0)} ms, ${(best / Viewbox).toFixed(2)}×`,
    target: `${TARGET}× Cornerstone's stock loader`,
    met: best / Viewbox >= TARGET,
  });
});
