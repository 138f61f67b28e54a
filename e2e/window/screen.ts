import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { viewbox } from '../support/viewbox.ts';
import { expect, readViewport, viewportOf } from '../support/window.ts';

export const overlayOf = (page) => viewportOf(page).locator('.viewport-overlay');

export const greyAtCentre = async (page) => (await readViewport(page)).onImage(0.5, 0.5)[0];

/** Waits for image `n` of `total`, and checks the grey level that is then on the screen. */
export async function expectImage(page, n, total, grey = 10 * n) {
  await expect(overlayOf(page).getByText(`Image ${n} of ${total}`, { exact: true })).toBeVisible();
  expect(await greyAtCentre(page)).toBe(grey);
}

/** Moves the mouse to the middle of the viewport, and gives that point. */
export async function pointAtViewport(page) {
  const { x, y, width, height } = await viewportOf(page).locator('.stage').boundingBox();
  const middle = { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
  await page.mouse.move(middle.x, middle.y);
  return middle;
}

export async function drag(page, button, dx, dy) {
  const { x, y } = await pointAtViewport(page);
  await page.mouse.down({ button });
  await page.mouse.move(x + dx, y + dy, { steps: 3 });
  await page.mouse.up({ button });
}

export const run = promisify(execFile);

/** Runs a command that must succeed. */
export async function command(library, ...args) {
  const result = await viewbox(library, ...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export const worklistRow = (page, text) => page.getByRole('row').filter({ hasText: text });

/** The box, in device pixels, round all that is brighter than mid grey. */
export function brightBox({ width, height, at }) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      if (at(x, y)[0] < 128) continue;
      [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x + 1)];
      [box.top, box.bottom] = [Math.min(box.top, y), y + 1];
    }
  return box;
}

/** From a menu of the viewer's toolbar. */
export async function choose(page, menu, item) {
  await page
    .getByRole('toolbar', { name: 'Viewer' })
    .getByRole('button', { name: menu, exact: true })
    .click();
  await page.getByRole('menuitem', { name: item }).first().click();
  await expect(page.getByRole('menu')).toHaveCount(0);
}
