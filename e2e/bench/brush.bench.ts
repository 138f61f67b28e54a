import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchWindow, viewportOf } from '../support/window';
import { writeSlices } from './ct-data';
import { interleave, report } from './measure';

const [SLICES, RUN_MS] = [500, 2000];

/** Every animation frame moves the pointer along a spiral. The page draws a stroke before the frame ends. */
const rateOf = (page, middle, moves) =>
  viewportOf(page, 1)
    .locator('.stage')
    .evaluate(
      async (stage, [[x, y], moves, duration]) => {
        const start = await new Promise(requestAnimationFrame);
        let [now, frames] = [start, 0];
        for (; now - start < duration; frames++) {
          const [radius, angle] = [40 + frames, frames / 12];
          const at = { clientX: x + radius * Math.cos(angle), clientY: y + radius * Math.sin(angle) };
          if (moves) stage.dispatchEvent(new PointerEvent('pointermove', { bubbles: true, ...at }));
          now = await new Promise(requestAnimationFrame);
        }
        return (1000 * frames) / (now - start);
      },
      [middle, moves, RUN_MS],
    );

test('paint with a ball of 10 mm in three planes of 512 × 512 × 500', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeSlices(folder, SLICES);
  const { page, close } = await launchWindow({ paths: [folder], switches: ['--disable-gpu'] });
  onTestFinished(close);
  await page.locator(`[data-loaded="${SLICES}"]`).waitFor({ timeout: 300_000 });
  await page.keyboard.press('x');
  await page.locator('.viewport[aria-busy=false] .crosshair').nth(5).waitFor({ state: 'attached' });
  await page.keyboard.press('Alt+q');
  await page.getByLabel('Ball').check();
  const { x, y, width, height } = await viewportOf(page, 1).boundingBox();
  const middle = [x + width / 2, y + height / 2];
  const { brush, display } = await interleave(
    {
      display: () => rateOf(page, middle, false),
      brush: async () => {
        await page.mouse.move(middle[0] + 40, middle[1]);
        await page.mouse.down();
        const rate = await rateOf(page, middle, true);
        await page.mouse.up();
        await page.locator('.part-figures').waitFor();
        expect(
          Number(/Volume ([\d.]+)/.exec(await page.locator('.part-figures').textContent())[1]),
        ).toBeGreaterThan(5);
        await page.getByRole('button', { name: 'Undo the change' }).click();
        return rate;
      },
    },
    3,
  );
  report({
    work: 'A brush stroke',
    measured: `${brush.toFixed(1)} frames/s, of the display's ${display.toFixed(1)}`,
    target: "90% of the display's rate",
    met: brush >= 0.9 * display,
  });
});
