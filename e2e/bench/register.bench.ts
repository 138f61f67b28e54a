import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { moved, rigidAbout } from '#app/imaging/rigid';
import { evenly } from '#app/volume/testing/phantom';
import { body } from '../analysis/body';
import { writeSettings } from '../analysis/elastix';
import { temporaryFolder, viewboxJson } from '../support/viewbox';
import { writeScan } from '../volume/scan';
import { interleave, report, timed } from './measure';

const SCAN = { size: 256, spacing: [1.4, 1.4], offsets: evenly(120, 2.5) };
const MOTION = rigidAbout([0, 0, 0], [0.05, -0.03, 0.08], [12, -8, 15]);
const trunk = (at) => body([-1000, 1040, 150, -140, 400, 60])(at.map((value) => value / 3.2));

test('align two volumes of 256 × 256 × 120', async () => {
  const [work, library] = [temporaryFolder(), temporaryFolder()];
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: work, stdio: 'pipe', maxBuffer: 2 ** 26 });
  const files = [trunk, (at) => trunk(moved(MOTION, at))].map((paint, i) => {
    writeScan(join(work, `${i}`), paint, SCAN);
    run('plastimatch', 'convert', '--input', `${i}`, '--output-type', 'short', '--output-img', `${i}.nii`);
    return join(work, `${i}.nii`);
  });
  writeSettings(work);
  const distance = Math.hypot(...MOTION.shift);
  const { viewbox, elastix } = await interleave({
    viewbox: () =>
      timed(async () =>
        expect((await viewboxJson(library, 'register', ...files)).millimetres).toBeCloseTo(distance, 0),
      ),
    async elastix() {
      const took = await timed(() =>
        run('elastix', '-f', files[0], '-m', files[1], '-p', 'rigid.txt', '-out', '.'),
      );
      const found = /\(TransformParameters (.*?)\)/.exec(
        readFileSync(join(work, 'TransformParameters.0.txt'), 'utf8'),
      );
      expect(Math.hypot(...found[1].split(' ').slice(3).map(Number))).toBeCloseTo(distance, 0);
      return took;
    },
  });
  report({
    work: 'Registration',
    measured: `${viewbox.toFixed(0)} ms, and elastix ${elastix.toFixed(0)} ms`,
    target: 'no longer than elastix',
    met: viewbox <= elastix,
  });
});
