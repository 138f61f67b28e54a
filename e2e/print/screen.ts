// The Film screen, as its window tests drive and read it.
import { join } from 'node:path';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readScreen, readViewport } from '../support/window.ts';
import { slice, words, writeImage } from '../window/images.ts';

/**
 * Slices 100 mm square and 5 mm apart. Image n is grey level 10 n, with a white patch towards its top left corner.
 * `patchOf` finds the patch, and `levelsOf` the level.
 */
export const writeMarked = (folder, count, more = {}) =>
  Array.from({ length: count }, (_, i) =>
    writeImage(
      join(folder, `${i}.dcm`),
      slice(5 * (i + 1), 0, {
        InstanceNumber: i + 1,
        PixelSpacing: [100 / 64, 100 / 64],
        PixelData: words((x, y) => (x >= 16 && x < 26 && y >= 16 && y < 26 ? 255 : 10 * (i + 1))),
        ...more,
      }),
    ),
  );

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const cellsOf = (page) => page.getByRole('listbox', { name: 'Sheets' }).getByRole('option');
export const showFilm = (page) => page.getByRole('tab', { name: /^Film/ }).click();

export async function importAndOpen(station, paths, name = /Doe/) {
  await viewboxJson(station.library, 'import', ...paths);
  await station.page.getByRole('row', { name }).dblclick();
  await readViewport(station.page);
}

/** Adds all of a study from the worklist. */
export async function addStudy(page, name = /Doe/, choose = async (_dialog) => {}) {
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('row', { name }).click();
  await button(page, 'Add to film…').click();
  const dialog = page.getByRole('dialog');
  await choose(dialog);
  await dialog.getByRole('button', { name: /^Add \d+ image/ }).click();
  await button(page, 'Show film').click();
}

/** What is really on the screen in each cell, as grey pictures. */
export async function readCells(page) {
  await expect(cellsOf(page).first()).toBeVisible();
  await expect(page.locator('.film-box[aria-busy=true]')).toHaveCount(0);
  const boxes = await cellsOf(page).evaluateAll((all) =>
    all.map((cell) => cell.getBoundingClientRect().toJSON()),
  );
  const style = '.toasts, .tooltip { visibility: hidden } .film-box { outline: none !important }';
  const { width: stride, data, channels } = await readScreen(page, style);
  return boxes.map(({ x, y, width, height }) => ({
    width,
    height,
    at: (column, row) => data[((Math.round(y) + row) * stride + Math.round(x) + column) * channels],
  }));
}

/** At fractions of the square that fits in the picture. */
export function greyAt({ width, height, at }, u, v) {
  const side = Math.min(width, height);
  return at(Math.floor(width / 2 + (u - 0.5) * side), Math.floor(height / 2 + (v - 0.5) * side));
}

export const levelsOf = async (page) => (await readCells(page)).map((cell) => greyAt(cell, 0.5, 0.5));

export const patchOf = (picture) =>
  Object.entries({
    'top left': [0.33, 0.33],
    'top right': [0.67, 0.33],
    'bottom left': [0.33, 0.67],
    'bottom right': [0.67, 0.67],
  })
    .filter(([, [u, v]]) => greyAt(picture, u, v) > 250)
    .map(([corner]) => corner)
    .join();

/** The length of the run of one grey through the middle of a picture, across and down. */
export function spanOf({ width, height, at }, level) {
  const [x, y] = [Math.floor(width / 2), Math.floor(height / 2)];
  const run = (length, read) => {
    const inside = Array.from({ length }, (_, i) => Math.abs(read(i) - level) < level / 2);
    const middle = Math.floor(length / 2);
    return inside.indexOf(false, middle) - inside.lastIndexOf(false, middle) - 1;
  };
  return [run(width, (i) => at(i, y)), run(height, (i) => at(x, i))];
}

export async function dragOn(page, from, to, options = {}) {
  const middle = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const start = await middle(from);
  await page.mouse.move(...start);
  await page.mouse.down(options);
  await page.mouse.move(...(Array.isArray(to) ? [start[0] + to[0], start[1] + to[1]] : await middle(to)), {
    steps: 3,
  });
  await page.mouse.up(options);
}
