import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { slice, upTo, writeImage } from '../window/images';
import { interleave, report } from './measure';
import { timeOpening } from './opening';

const SIZES = [2000, 20_000];
const TARGET = 12;

test('open a study of 2,000 images and one of 20,000', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const contenders = SIZES.map((size) => {
    const series = join(folder, String(size));
    for (const n of upTo(size))
      writeImage(join(series, `${n}.dcm`), slice(n, n % 256, { InstanceNumber: n }));
    return [`${size} images`, async () => (await timeOpening(series, size)).elapsed];
  });
  const [short, long] = Object.values(await interleave(Object.fromEntries(contenders), 3));
  report({
    work: 'Open 20,000 images against 2,000',
    measured: `${long.toFixed(0)} ms against ${short.toFixed(0)} ms, ${(long / short).toFixed(1)}×`,
    target: `at most ${TARGET}×`,
    met: long / short <= TARGET,
  });
});
