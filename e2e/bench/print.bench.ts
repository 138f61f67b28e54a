import { join } from 'node:path';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sheetsOf } from '#app/features/print/sheets';
import { layOutStudy } from '#app/view/study';
import { openingView } from '#app/view/view';
import { compose, startDcmprscp } from '../print/support';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { writeSlices } from './ct-data';
import { median, report, timed } from './measure';

const [FEW, MANY, CELLS] = [2, 20, 20];
/** Of the peak for two sheets. */
const ALLOWANCE = 0.15;
const FILM = { filmSize: '14INX17IN', layout: 'STANDARD\\4,5', pitch: 0.1, pixels: 'grey-12' };

/** A station that has just started, so that its peak is that of the printing. */
async function freshStation(station) {
  const server = await station.serve();
  const [row] = await server.request('studies.search', { source: 'library' });
  const [stack] = layOutStudy(await server.request('studies.get', row)).stacks;
  const cells = stack.images.map((_, i) => ({
    id: `${i}`,
    source: 'library',
    view: openingView(row.uid, stack, i),
  }));
  const peak = () =>
    Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1]) / 1024;
  return { ...server, cells, peak };
}

test('printing 2 and 20 sheets of 4 × 5', async () => {
  const station = await newStation();
  const folder = temporaryFolder();
  writeSlices(folder, MANY * CELLS);
  await station.json('import', folder);
  const printer = await startDcmprscp();
  const outputs = {
    dcmprscp: async ({ request, ended }, composition) =>
      (await ended(request('film.print', { printer: printer.address, composition }))).done,
    'a PDF': async ({ request }, composition) =>
      (await request('film.pdf', { composition, path: join(temporaryFolder(), 'film.pdf') })).sheets,
  };

  for (const [name, output] of Object.entries(outputs)) {
    const runs = [];
    for (const sheets of [FEW, MANY]) {
      const server = await freshStation(station);
      const waits = [];
      const ask = async () =>
        waits.push(await timed(() => server.request('studies.count', { source: 'library' })));
      const asking = setInterval(ask, 20);
      const composition = compose(server.cells.slice(0, sheets * CELLS), FILM);
      const time = await timed(async () => expect(await output(server, composition)).toBe(sheets));
      clearInterval(asking);
      runs.push({
        peak: server.peak(),
        time,
        wait: waits.sort((a, b) => a - b)[Math.floor(waits.length * 0.99)],
      });
      await server.stop();
    }
    const [few, many] = runs;
    report({
      work: `Peak memory for ${MANY} sheets to ${name}, at ${(many.time / MANY / 1000).toFixed(2)} s a sheet`,
      measured: `${many.peak.toFixed(0)} MB against ${few.peak.toFixed(0)} MB for ${FEW}`,
      target: `within ${100 * ALLOWANCE}%`,
      met: many.peak <= few.peak * (1 + ALLOWANCE),
    });
    report({
      work: 'The engine’s answer meanwhile, 99th percentile',
      measured: `${many.wait.toFixed(0)} ms`,
      target: 'under 50 ms',
      met: many.wait < 50,
    });
  }

  const server = await freshStation(station);
  const { order } = sheetsOf(compose(server.cells, { ...FILM, layout: 'STANDARD\\2,3' }))[0].boxes[0];
  const times = [];
  for (let center = 0; center < 60; center++) {
    order.cell.view.voi = { kind: 'window', center, width: 400, function: 'LINEAR', colour: false };
    times.push(await timed(() => server.request('film.preview', { order, pixelsPerMm: 2.5 })));
  }
  report({
    work: 'Previewing one cell of 2 × 3 with a new window',
    measured: `${median(times).toFixed(1)} ms`,
    target: 'under 33 ms',
    met: median(times) < 33,
  });
});
