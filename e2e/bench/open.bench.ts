import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { slice, upTo, words, writeImage } from '../window/images';
import { reportTasks } from './long-tasks';
import { interleave, median, report } from './measure';
import { SETTLE_MS, timeOpening } from './opening';
import { buildStock, launchStock } from './stock';

const [SLICES, SIDE] = [500, 512];
const cases = [
  { name: 'uncompressed', target: 3.5 },
  { name: 'JPEG-LS', target: 2, encoder: ['dcmcjpls'] },
  { name: 'JPEG 2000', target: 2, encoder: ['gdcmconv', '--j2k'] },
];

/** The slice's pixels, losslessly compressed by another implementation. */
function compressed(folder, ct, [program, ...options]) {
  const [plain, packed] = [join(folder, 'plain.dcm'), join(folder, 'packed.dcm')];
  execFileSync(program, [...options, writeImage(plain, slice(1, 0, ct)), packed]);
  const { dataSet, transferSyntaxUid } = parseFile(readFileSync(packed));
  const fragments = dataSet.element('PixelData').fragments.slice(1);
  const PixelData = { fragments: fragments.map(({ offset, length }) => dataSet.source.read(offset, length)) };
  return { PixelData, transferSyntaxUid };
}

function writeSeries(folder, encoder) {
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
  const { transferSyntaxUid, ...pixels } = encoder ? compressed(folder, ct, encoder) : {};
  return upTo(SLICES).map((n) =>
    writeImage(
      join(folder, 'series', `${n}.dcm`),
      slice(n, 0, { ...ct, ...pixels, InstanceNumber: n }),
      transferSyntaxUid,
    ),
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

test.for(cases)('open 500 local CT slices until all are loaded: $name', async ({ name, target, encoder }) => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const series = join(folder, 'series');
  const files = writeSeries(folder, encoder);
  await buildStock(folder);

  const longestTasks = [];
  // The stock loader can read local files in two ways, and is judged by the faster.
  const { Viewbox, ...stock } = await interleave({
    Viewbox: async () => {
      const { elapsed, longestTask } = await timeOpening(series, SLICES);
      longestTasks.push(longestTask);
      return elapsed;
    },
    'stock, by URL': () => timeStock(folder, files, true),
    'stock, from File objects': () => timeStock(folder, files, false),
  });
  const best = Math.min(...Object.values(stock));
  report({
    work: `Open 500 local CT slices, ${name}`,
    measured: `${Viewbox.toFixed(0)} ms against ${best.toFixed(0)} ms, ${(best / Viewbox).toFixed(2)}×`,
    target: `${target}× Cornerstone's stock loader`,
    met: best / Viewbox >= target,
  });
  reportTasks('they load', median(longestTasks));
});
