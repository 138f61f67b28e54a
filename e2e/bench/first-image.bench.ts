import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { launchWindow } from '../support/window';
import { interleave, report } from './measure';
import { findStudy, libraryOf } from './studies';

const LENGTHS = [30, 3000];
const TARGET_MS = 300;
/** Of the long study against the short one. */
const TARGET_RATIO = 1.1;
const SETTLE_MS = 1000;

/** From the first press of the double-click until the frame after the one that drew the image. */
async function timeOpening(library, study) {
  const { page, close } = await launchWindow({ library });
  try {
    const row = await findStudy(page, study);
    await sleep(SETTLE_MS);
    await page.evaluate(() => {
      window.opening = new Promise((resolve) =>
        addEventListener(
          'pointerdown',
          async ({ timeStamp }) => {
            while (!document.querySelector('.viewport-picture[data-ready=true] .edge'))
              await new Promise(requestAnimationFrame);
            await new Promise(requestAnimationFrame);
            resolve(performance.now() - timeStamp);
          },
          { once: true, capture: true },
        ),
      );
    });
    await row.dblclick();
    const elapsed = await page.evaluate(() => window.opening);
    await page.keyboard.press('Control+w');
    return elapsed;
  } finally {
    await close();
  }
}

test('first image after a double-click, in a window that has shown none', async () => {
  const library = await libraryOf(LENGTHS);
  const times = await interleave(
    Object.fromEntries(LENGTHS.map((length, i) => [`${length} slices`, () => timeOpening(library, i)])),
  );
  for (const [name, time] of Object.entries(times))
    report({
      work: `First image of ${name}`,
      measured: `${time.toFixed(0)} ms`,
      target: `${TARGET_MS} ms`,
      met: time <= TARGET_MS,
    });
  const [short, long] = Object.values(times);
  report({
    work: `First image of ${LENGTHS[1]} slices against ${LENGTHS[0]}`,
    measured: `${(long / short).toFixed(2)}× the time`,
    target: `${TARGET_RATIO}×`,
    met: long / short <= TARGET_RATIO,
  });
});
