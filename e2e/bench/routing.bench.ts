import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, LOOPBACK, storescu } from '../support/peers';
import { writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';
import { startViewbox } from './server';

const SLICES = 500;
const RULES = 50;

test(`${SLICES} CT slices with ${RULES} routing rules that do not match`, async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const paths = writeSlices(join(folder, 'slices'), SLICES);
  const nodes = {
    known: [{ id: 'PACS', alias: 'PACS', aeTitle: 'PACS', host: LOOPBACK, port: await freePort() }],
  };
  // The dearest kind: each is tried on every object as it comes, and needs its file.
  const routes = Array.from({ length: RULES }, (_, i) => ({
    name: `Route ${i}`,
    send: 'objects',
    nodes: ['PACS'],
    conditions: [
      { attribute: 'Modality', value: 'CT' },
      { attribute: ['StudyDescription', 'PatientName', 'Manufacturer'][i % 3], value: `*absent ${i}*` },
    ],
  }));
  const receive = (settings) => async () => {
    await using server = await startViewbox(settings);
    execFileSync('sync', ['--file-system', folder]);
    const time = await timed(async () =>
      expect(await storescu(server.port, paths)).toEqual({ status: 0, output: '' }),
    );
    expect(server.instances()).toHaveLength(SLICES);
    return time;
  };
  const { plain, routed } = await interleave({
    plain: receive({ nodes }),
    routed: receive({ nodes, rules: { routes } }),
  });
  const rate = (milliseconds) => ((SLICES * 1000) / milliseconds).toFixed(0);
  report({
    work: `Receive ${SLICES} CT slices with ${RULES} routing rules that do not match`,
    measured: `${((100 * plain) / routed).toFixed(0)}% of the rate with none (${rate(routed)} against ${rate(plain)} slices a second)`,
    target: '80%',
    met: plain / routed >= 0.8,
  });
});
