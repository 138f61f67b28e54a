import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished, test } from 'vitest';
import { launchWindow } from '../support/window';
import { report } from './measure';
import { findStudy, libraryOf } from './studies';

const [STUDIES, SLICES] = [30, 60];
/** Of the baseline. */
const ALLOWANCE = 0.1;
/** No collection is forced, so each reading comes after this long a rest. */
const REST_MS = 20_000;

test('memory after opening and closing 30 studies', async () => {
  const library = await libraryOf(Array(STUDIES + 1).fill(SLICES));
  const { app, page, close } = await launchWindow({ library });
  onTestFinished(close);
  const visit = async (study) => {
    await (await findStudy(page, study)).dblclick();
    await page.locator(`[data-loaded="${SLICES}"]`).waitFor();
    await page.keyboard.press('Control+w');
  };
  const megabytes = async () => {
    await sleep(REST_MS);
    const metrics = await app.evaluate(({ app }) => app.getAppMetrics());
    console.log(
      `  ${metrics.map(({ type, memory }) => `${type} ${(memory.workingSetSize / 1024).toFixed(0)}`).join(', ')}`,
    );
    return metrics.reduce((sum, { memory }) => sum + memory.workingSetSize / 1024, 0);
  };

  // The baseline follows one study, so that the viewer's code and the decoders are part of it.
  await visit(STUDIES);
  const baseline = await megabytes();
  for (let study = 0; study < STUDIES; study++) await visit(study);
  const after = await megabytes();
  report({
    work: `Memory of all processes after ${STUDIES} studies of ${SLICES} slices`,
    measured: `${after.toFixed(0)} MB against ${baseline.toFixed(0)} MB before`,
    target: `within ${100 * ALLOWANCE}% of the baseline`,
    met: after <= baseline * (1 + ALLOWANCE),
  });
});
