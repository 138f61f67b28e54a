import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, LOOPBACK, startOrthanc } from '../support/peers';
import { viewbox } from '../support/viewbox';
import { launchWindow } from '../support/window';
import { writeSlices } from './ct-data';
import { interleave, report, ROUNDS } from './measure';

const [VIEWED, RETRIEVED] = [200, 300];
const TARGET = 0.85;
const AT_REST_MS = 2000;

/**
 * Every animation frame gets one wheel step, and counts if another slice is then on show. With no duration it
 * counts from when `patient` has two slices on show and an object has been retrieved, until the retrieval ends.
 */
function frameRate(page, patient, duration = 0) {
  return page.evaluate(
    async ([patient, duration]) => {
      const find = (name) => document.querySelector(`.screen:not([inert]) ${name}`);
      const lines = () =>
        [...(find('.viewport-overlay')?.querySelectorAll('*') ?? [])].map((one) => one.textContent);
      const line = (pattern) =>
        lines()
          .map((text) => pattern.exec(text))
          .find(Boolean) ?? [];
      const place = () =>
        line(/^Image (\d+) of (\d+)$/)
          .slice(1)
          .map(Number);
      const slice = () => line(/^Location \S+/)[0];
      const bar = document.querySelector('.status-bar');
      const ready = () =>
        lines().includes(patient) &&
        place()[1] > 1 &&
        (duration || /Retrieving from PACS[1-9]/.test(bar.textContent));
      while (!ready()) await new Promise(requestAnimationFrame);
      const start = await new Promise(requestAnimationFrame);
      let [now, drawn, shown, direction] = [start, 0, slice(), 1];
      while (duration ? now - start < duration : bar.textContent.includes('Retrieving')) {
        const [n, total] = place();
        direction = n === total ? -1 : n === 1 ? 1 : direction;
        find('.stage').dispatchEvent(
          new WheelEvent('wheel', {
            bubbles: true,
            cancelable: true,
            deltaY: 120 * direction,
            wheelDeltaY: -120 * direction,
          }),
        );
        now = await new Promise(requestAnimationFrame);
        if (slice() !== shown) drawn++;
        shown = slice();
      }
      if (!duration) console.debug(`scrolled for ${(now - start).toFixed(0)} ms`);
      return (1000 * drawn) / (now - start);
    },
    [patient, duration],
  );
}

/** A window, and Orthanc with a study for each round. */
async function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const port = await freePort();
  const orthanc = await startOrthanc({ SyncStorageArea: false }, { modalities: { VIEWBOX: port } });
  onTestFinished(() => orthanc[Symbol.asyncDispose]());
  for (let round = 0; round < ROUNDS; round++) {
    const study = { StudyInstanceUID: studyUid(round), PatientID: `R${round}`, PatientName: remote(round) };
    for (const file of writeSlices(join(folder, 'remote'), RETRIEVED, study))
      await orthanc.http('/instances', readFileSync(file));
  }
  writeSlices(join(folder, 'viewed'), VIEWED, { PatientName: 'Viewed' });
  const known = [{ id: 'pacs', alias: 'PACS', aeTitle: 'ORTHANC', host: LOOPBACK, port: orthanc.port }];
  const station = await launchWindow({
    paths: [join(folder, 'viewed')],
    switches: ['--disable-gpu'],
    settings: { station: { port }, nodes: { known } },
  });
  onTestFinished(station.close);
  station.page.on('console', (message) => message.type() === 'debug' && console.log(`  ${message.text()}`));
  await station.page.locator(`[data-loaded="${VIEWED}"]`).waitFor({ timeout: 120_000 });
  await frameRate(station.page, 'Viewed', AT_REST_MS);
  return station;
}

const studyUid = (round) => `2.25.${round + 1}`;
const remote = (round) => `Remote${round}`;

async function compare(work, page, retrieving) {
  const rates = await interleave({ 'at rest': () => frameRate(page, 'Viewed', AT_REST_MS), retrieving });
  const share = rates.retrieving / rates['at rest'];
  report({
    work: `${work} during a C-MOVE of ${RETRIEVED} slices from Orthanc on this machine`,
    measured: `${rates.retrieving.toFixed(1)} frames/s against ${rates['at rest'].toFixed(1)} at rest, ${(100 * share).toFixed(0)}%`,
    target: `${100 * TARGET}%`,
    met: share >= TARGET,
  });
}

test('scroll a CT while another is retrieved, without a GPU', async () => {
  const { page, library } = await setUp();
  await compare('Scroll another CT', page, async (round) => {
    const [rate, { status, stderr }] = await Promise.all([
      frameRate(page, 'Viewed'),
      viewbox(library, 'retrieve', 'PACS', studyUid(round)),
    ]);
    expect(status, stderr).toBe(0);
    return rate;
  });
});

test('scroll a CT while it is retrieved, without a GPU', async () => {
  const { app, page } = await setUp();
  await compare('Scroll the arriving CT', page, async (round) => {
    const link = `viewbox://open?study=${studyUid(round)}`;
    const [rate] = await Promise.all([
      frameRate(page, remote(round)),
      app.evaluate(({ app }, url) => app.emit('open-url', { preventDefault() {} }, url), link),
    ]);
    await page.locator(`[data-loaded="${RETRIEVED}"]`).waitFor();
    await page.keyboard.press('Control+w');
    await page.getByRole('tab', { name: /Viewed/ }).click();
    await page.locator(`[data-loaded="${VIEWED}"]`).waitFor();
    return rate;
  });
});
