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
const TARGET = 0.8;
const AT_REST_MS = 2000;

/**
 * Every animation frame gets one wheel step, and counts if the image on show then changes. With no duration it
 * counts from when the status bar shows the first object retrieved until it shows the retrieval no more.
 */
function frameRate(page, duration) {
  return page.evaluate(
    async ([duration, slices]) => {
      const [stage, overlay, bar] = ['.stage', '.viewport-overlay', '.status-bar'].map((name) =>
        document.querySelector(name),
      );
      while (!duration && !/Retrieving from PACS[1-9]/.test(bar.textContent))
        await new Promise(requestAnimationFrame);
      const start = await new Promise(requestAnimationFrame);
      let [now, drawn, text, direction] = [start, 0, overlay.textContent, 1];
      while (duration ? now - start < duration : bar.textContent.includes('Retrieving')) {
        if (text.includes(`Image ${slices} of`)) direction = -1;
        if (text.includes('Image 1 of')) direction = 1;
        stage.dispatchEvent(
          new WheelEvent('wheel', {
            bubbles: true,
            cancelable: true,
            deltaY: 120 * direction,
            wheelDeltaY: -120 * direction,
          }),
        );
        now = await new Promise(requestAnimationFrame);
        if (overlay.textContent !== text) drawn++;
        text = overlay.textContent;
      }
      return { rate: (1000 * drawn) / (now - start), milliseconds: now - start };
    },
    [duration, VIEWED],
  );
}

test('scroll a CT while another is retrieved, without a GPU', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const port = await freePort();
  await using orthanc = await startOrthanc({ SyncStorageArea: false }, { modalities: { VIEWBOX: port } });
  const studyUid = (round) => `2.25.${round + 1}`;
  for (let round = 0; round < ROUNDS; round++)
    for (const file of writeSlices(join(folder, 'remote'), RETRIEVED, {
      StudyInstanceUID: studyUid(round),
      PatientID: 'OTHER',
      PatientName: 'Other^Synthetic',
    }))
      await orthanc.http('/instances', readFileSync(file));

  writeSlices(join(folder, 'viewed'), VIEWED);
  const known = [{ id: 'pacs', alias: 'PACS', aeTitle: 'ORTHANC', host: LOOPBACK, port: orthanc.port }];
  const { page, library, close } = await launchWindow({
    paths: [join(folder, 'viewed')],
    switches: ['--disable-gpu'],
    settings: { station: { port }, nodes: { known } },
  });
  onTestFinished(close);
  await page.locator(`[data-loaded="${VIEWED}"]`).waitFor({ timeout: 120_000 });
  await frameRate(page, AT_REST_MS);

  const rates = await interleave({
    'at rest': async () => (await frameRate(page, AT_REST_MS)).rate,
    retrieving: async (round) => {
      const [{ rate, milliseconds }, { status, stderr }] = await Promise.all([
        frameRate(page, 0),
        viewbox(library, 'retrieve', 'PACS', studyUid(round)),
      ]);
      expect(status, stderr).toBe(0);
      console.log(`  retrieved for ${milliseconds.toFixed(0)} ms`);
      return rate;
    },
  });
  const share = rates.retrieving / rates['at rest'];
  report({
    work: `Scroll a CT during a C-MOVE of ${RETRIEVED} slices from Orthanc on this machine`,
    measured: `${rates.retrieving.toFixed(1)} frames/s against ${rates['at rest'].toFixed(1)} at rest, ${(100 * share).toFixed(0)}%`,
    target: `${100 * TARGET}%`,
    met: share >= TARGET,
  });
});
