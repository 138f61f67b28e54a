import { report } from './measure';

/** Three frames of a 60 Hz display, and the shortest task that Chromium reports. */
const LONG_MS = 50;

/** Returns a way to ask for the longest task on the page's UI thread from now on: 0 if none was long. */
export async function watchTasks(page) {
  const durations = await page.evaluateHandle(() => {
    const all = [0];
    new PerformanceObserver((list) => all.push(...list.getEntries().map(({ duration }) => duration))).observe(
      {
        type: 'longtask',
      },
    );
    return all;
  });
  return () => durations.evaluate((all) => Math.max(...all));
}

export const reportTasks = (during, longest) =>
  report({
    work: `Longest task on the UI thread while ${during}`,
    measured: longest ? `${longest.toFixed(0)} ms` : `under ${LONG_MS} ms`,
    target: 'three frames of the display',
    met: longest <= LONG_MS,
  });
