import { setTimeout as sleep } from 'node:timers/promises';
import { answerOpenDialog, launchWindow } from '../support/window';
import { watchTasks } from './long-tasks';

/** Each contender gets this long to finish starting. */
export const SETTLE_MS = 1500;

/** From the key press until the scrollbar shows every slice as loaded, and the longest task meanwhile. */
export async function timeOpening(series, count) {
  const { app, page, port, close } = await launchWindow();
  try {
    await port();
    await answerOpenDialog(app, [series]);
    await sleep(SETTLE_MS);
    const longestTask = await watchTasks(page);
    const elapsed = await page.evaluate(async (slices) => {
      const start = performance.now();
      window.dispatchEvent(new KeyboardEvent('keydown', { key: 'O', ctrlKey: true, shiftKey: true }));
      await new Promise((resolve) =>
        new MutationObserver(
          () => document.querySelector(`[data-loaded="${slices}"]`) && resolve(true),
        ).observe(document.body, {
          subtree: true,
          attributeFilter: ['data-loaded'],
        }),
      );
      return performance.now() - start;
    }, count);
    return { elapsed, longestTask: await longestTask() };
  } finally {
    await close();
  }
}
