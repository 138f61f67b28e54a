import { setTimeout as sleep } from 'node:timers/promises';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { viewbox } from '../support/viewbox';
import { launchWindow, requestFrom, viewportOf } from '../support/window';
import { median, report, ROUNDS } from './measure';
import { libraryOf } from './studies';

const SLICES = 100;
/** In each window. */
const SIGNINGS = 3;
const SETTLE_MS = 1000;
/** Far less than anyone takes over a study. */
const READING_MS = 2000;

/** From the first `event` of `act` until the frame after the one that drew that patient's image. */
async function timeUntilShown(page, event, patientId, act) {
  await page.evaluate(
    ([event, patientId]) => {
      const isDrawn = () =>
        [...document.querySelectorAll('.screen:not([inert]) .viewport-picture[data-ready=true]')].some(
          (picture) => picture.querySelector('.edge') && picture.textContent.includes(patientId),
        );
      window.opening = new Promise((resolve) => {
        const start = async ({ timeStamp, key }) => {
          if (key === 'Control') return;
          removeEventListener(event, start, true);
          while (!isDrawn()) await new Promise(requestAnimationFrame);
          await new Promise(requestAnimationFrame);
          resolve(performance.now() - timeStamp);
        };
        addEventListener(event, start, true);
      });
    },
    [event, patientId],
  );
  await act();
  const elapsed = await page.evaluate(() => window.opening);
  // The water of the phantom is really on the screen.
  const { x, y, width, height } = await viewportOf(page).boundingBox();
  const clip = { x: x + width / 2, y: y + height / 2, width: 1, height: 1 };
  expect(decode(await page.screenshot({ clip })).data[0]).toBeGreaterThan(50);
  return elapsed;
}

test('from signing to the first image of the next study', async () => {
  const library = await libraryOf(Array(ROUNDS * SIGNINGS + 1).fill(SLICES));
  for (const setting of [
    ['reader.name', 'Reader, Rae'],
    ['reader.institution', 'Bench'],
  ])
    expect((await viewbox(library, 'config', 'set', ...setting)).status).toBe(0);
  const [cold, next, warm] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    const { page, close } = await launchWindow({ library });
    try {
      const list = () => requestFrom(page, 'studies.search', { source: 'library' });
      const ids = (await list()).map(({ patientId }) => patientId);
      const open = async (id) => {
        const row = page.getByRole('row').filter({ hasText: id });
        await row.scrollIntoViewIfNeeded();
        await sleep(SETTLE_MS);
        return timeUntilShown(page, 'pointerdown', id, () => row.dblclick());
      };
      const first = round * SIGNINGS;
      cold.push(await open(ids[first]));
      for (const id of ids.slice(first + 1, first + 1 + SIGNINGS)) {
        await page.keyboard.press('F2');
        await page.keyboard.type('No acute finding.');
        await sleep(READING_MS);
        next.push(await timeUntilShown(page, 'keydown', id, () => page.keyboard.press('Control+Enter')));
      }
      expect((await list()).filter(({ status }) => status === 'final')).toHaveLength(first + SIGNINGS);
      await page.keyboard.press('Control+w');
      warm.push(await open(ids[first]));
      await page.keyboard.press('Control+w');
    } finally {
      await close();
    }
  }
  for (const [name, times] of Object.entries({ cold, next, 'opened by hand in a warm window': warm }))
    console.log(`  ${name}: ${times.map((time) => time.toFixed(0)).join(', ')}`);
  const ratio = median(next) / median(cold);
  report({
    work: 'From signing to the next study’s first image',
    measured: `${median(next).toFixed(0)} ms, ${ratio.toFixed(2)}× a cold open of ${median(cold).toFixed(0)} ms`,
    target: 'a third',
    met: ratio <= 1 / 3,
  });
});
