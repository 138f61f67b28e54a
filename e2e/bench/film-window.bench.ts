import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { viewbox } from '../support/viewbox';
import { launchWindow } from '../support/window';
import { writeSlices } from './ct-data';
import { report } from './measure';

const SHEETS = 20;
const LONGEST_MS = 100;

/** Times animation frames until `work` ends. */
async function framesDuring(page, work) {
  await page.evaluate(() => {
    const times = (window.frameTimes = []);
    const tick = () => {
      times.push(performance.now());
      if (window.frameTimes === times) requestAnimationFrame(tick);
    };
    tick();
  });
  await work();
  const times = await page.evaluate(() => {
    const all = window.frameTimes;
    window.frameTimes = undefined;
    return all;
  });
  const seconds = (times.at(-1) - times[0]) / 1000;
  return {
    seconds,
    rate: (times.length - 1) / seconds,
    longest: Math.max(...times.slice(1).map((time, i) => time - times[i])),
  };
}

/** Brings each screenful into sight, once all the cells of the one before are drawn. */
const pageThrough = (page) =>
  page.evaluate(async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const drawn = new Set();
    while (!document.querySelector('.film-box')) await frame();
    const sheets = document.querySelector('.film-sheets');
    for (let top = -1; top !== sheets.scrollTop; sheets.scrollBy(0, sheets.clientHeight)) {
      top = sheets.scrollTop;
      do await frame().then(frame);
      while (document.querySelector('.film-box[aria-busy=true]'));
      for (const canvas of sheets.querySelectorAll('canvas'))
        if (canvas.width > 0) drawn.add(canvas.parentElement.id);
    }
    return drawn.size;
  });

test('the window stays responsive while 20 sheets of 4 × 5 render', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const { app, page, library, close } = await launchWindow();
  onTestFinished(close);
  writeSlices(join(folder, 'ct'), 20 * SHEETS, { PatientName: 'Film^Bench' });
  await viewbox(library, 'import', join(folder, 'ct'));
  const click = (name) => page.getByRole('button', { name, exact: true }).click();

  await page.getByRole('tab', { name: /^Film/ }).click();
  await page.getByLabel('Columns').selectOption('4');
  await page.getByLabel('Rows', { exact: true }).selectOption('5');
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('row', { name: /Film, Bench/ }).click();
  await click('Add to film…');
  await click('Add 400 images');
  await app.evaluate(
    ({ dialog }, filePath) => {
      dialog.showSaveDialog = async () => ({ canceled: false, filePath });
    },
    join(folder, 'film.pdf'),
  );

  const results = {
    'on the screen': await framesDuring(page, async () => {
      await click('Show film');
      expect(await pageThrough(page)).toBe(20 * SHEETS);
    }),
    'to a PDF, at 0.1 mm': await framesDuring(page, async () => {
      await click('PDF…');
      await page.locator('.toast', { hasText: `Saved ${SHEETS} sheets` }).waitFor({ timeout: 300_000 });
    }),
  };
  for (const [where, { seconds, rate, longest }] of Object.entries(results))
    report({
      work: `The window while ${SHEETS} sheets of 4 × 5 render ${where}`,
      measured: `${rate.toFixed(0)} frames/s for ${seconds.toFixed(1)} s, and at most ${longest.toFixed(0)} ms between two`,
      target: `at most ${LONGEST_MS} ms`,
      met: longest <= LONGEST_MS,
    });
});
