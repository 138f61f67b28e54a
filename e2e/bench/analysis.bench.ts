import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, test } from 'vitest';
import { interleave, median, report } from './measure';

const [FEW, MANY] = [100, 1000];
const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));

beforeAll(() =>
  build({
    ...{ configFile: false, logLevel: 'error', ssr: { noExternal: true } },
    build: {
      ...{ ssr: join(import.meta.dirname, 'analysis-run.js'), outDir: folder, target: 'esnext' },
      rollupOptions: { output: { entryFileNames: 'run.mjs' } },
    },
  }),
);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test.each(['segment', 'stats', 'table', 'bone', 'scalpel', 'map', 'register', 'vessel'])(
  '%s grows no faster than the voxels',
  async (method) => {
    const memory = { few: [], many: [] };
    const run = (name, slices) => async () => {
      const output = execFileSync(process.execPath, [join(folder, 'run.mjs'), method, String(slices)]);
      const { ms, mb } = JSON.parse(String(output));
      memory[name].push(mb);
      return ms;
    };
    const { few, many } = await interleave({ few: run('few', FEW), many: run('many', MANY) }, 3);
    const [least, most] = [median(memory.few), median(memory.many)];
    report({
      work: `${method}, from ${FEW} to ${MANY} slices`,
      measured:
        `${few.toFixed(0)} to ${many.toFixed(0)} ms, ${(many / few).toFixed(1)}×; ` +
        `${least.toFixed(0)} to ${most.toFixed(0)} MB, ${(most / least).toFixed(1)}×`,
      target: `${MANY / FEW}× or less of each, within a tenth`,
      met: Math.max(many / few, most / least) <= MANY / FEW,
    });
  },
);
