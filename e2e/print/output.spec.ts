import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { getDocument } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { LOOPBACK } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { openSettings, expect, test as base } from '../support/window.ts';
import { writeImage } from '../window/images.ts';
import { launchDcmprscp } from './dcmprscp.ts';
import {
  addStudy,
  button,
  cellsOf,
  greyAt,
  patchOf,
  readCells,
  showFilm,
  spanOf,
  writeMarked,
} from './screen.ts';

const test = base.extend({
  printer: async ({ folder }, use) => {
    const ends = [];
    await use(await launchDcmprscp(join(folder, 'printer'), (end) => ends.push(end)));
    for (const end of ends.reverse()) await end();
  },
});

const readable = ({ columns, rows, data }, white = 255) => ({
  width: columns,
  height: rows,
  at: (x, y) => Math.round((255 * data[y * columns + x]) / white),
});

/** The mean difference in grey levels between two pictures, each averaged down to 16 × 16. */
function difference(a, b) {
  const mean = ({ width, height, at }, column, row) => {
    let [sum, n] = [0, 0];
    for (let y = Math.round((row * height) / 16); y < Math.round(((row + 1) * height) / 16); y++)
      for (let x = Math.round((column * width) / 16); x < Math.round(((column + 1) * width) / 16); x++, n++)
        sum += at(x, y);
    return sum / n;
  };
  const blocks = Array.from({ length: 256 }, (_, i) =>
    Math.abs(mean(a, i % 16, i >> 4) - mean(b, i % 16, i >> 4)),
  );
  return blocks.reduce((sum, one) => sum + one) / 256;
}

/** Each page at 4 pixels to a millimetre. */
async function readPdf(path) {
  const pdf = await getDocument({ data: new Uint8Array(readFileSync(path)), verbosity: 0 }).promise;
  const pages = [];
  for (let n = 1; n <= pdf.numPages; n++) {
    const page = await pdf.getPage(n);
    const viewport = page.getViewport({ scale: (4 * 25.4) / 72 });
    const [width, height] = [Math.round(viewport.width), Math.round(viewport.height)];
    const { canvas } = pdf.canvasFactory.create(width, height);
    await page.render({ canvas, viewport }).promise;
    const { data } = canvas.getContext('2d').getImageData(0, 0, width, height);
    pages.push({ width, height, at: (x, y) => data[4 * (y * width + x)] });
  }
  await pdf.destroy();
  return pages;
}

const near = (values, by) => values.map((value) => expect.closeTo(value, -Math.log10(2 * by)));

test('a printer is set up, and receives what the screen showed', async ({ launch, folder, printer }) => {
  const { page, library } = await launch();
  await openSettings(page, 'Printers');
  await button(page, 'Add a printer…').click();
  const dialog = page.getByRole('dialog');
  const field = (name) => dialog.getByLabel(name, { exact: true });
  await button(dialog, 'Save').click();
  await expect(dialog.locator('.setting-note')).toHaveCount(2);
  for (const [name, value] of Object.entries({
    Name: 'Laser',
    'AE title': 'FILM',
    Host: LOOPBACK,
    Port: printer.port,
  }))
    await field(name).fill(String(value));
  await button(dialog, 'Test').click();
  await expect(dialog.getByRole('status')).toContainText('The printer is ready.');

  await button(dialog, 'Add a copy of this preset').click();
  await field('Preset name').fill('Small');
  await button(dialog, 'Make this preset the first').click();
  for (const title of ['Film and layout', 'Pixels', 'Density and tone', 'Printable area and own layouts'])
    await dialog.getByText(title, { exact: true }).click();
  await field('Film size').selectOption('8INX10IN');
  await field('Rows').selectOption('2');
  await field('Send as').selectOption('grey-12');
  await button(dialog, 'Add a film size').click();
  await field('Printable width').fill('181');
  await field('Printable pitch').fill('0.2');
  await field('Greatest density').fill('5');
  await button(dialog, 'Save').click();
  await expect(dialog.locator('.setting-note')).toHaveText('The greatest density must be above the least.');
  await field('Greatest density').fill('280');
  await button(dialog, 'Save').click();
  await expect(page.getByRole('region', { name: 'Printers' })).toContainText(
    /2 presets.*The printer is ready/,
  );

  await viewboxJson(library, 'import', ...writeMarked(join(folder, 'ct'), 3));
  await addStudy(page);
  await expect(page.getByLabel('Preset', { exact: true })).toHaveValue('Small');
  await cellsOf(page).nth(1).click();
  await readCells(page);
  for (const key of ['r', '=', 'Control+ArrowDown']) await page.keyboard.press(key);
  await cellsOf(page).nth(2).click();
  await page.keyboard.press('i');
  const shown = await readCells(page);
  await button(page, 'Print').click();
  await expect(page.locator('.toast')).toContainText(['Printed on Laser: 1 sheet.']);

  const [{ film, images }, ...more] = await printer.sheets();
  expect(more).toEqual([]);
  expect(['ImageDisplayFormat', 'FilmSizeID'].map((name) => film.string(name))).toEqual([
    'STANDARD\\2,2',
    '8INX10IN',
  ]);
  expect(film.number('MaxDensity')).toBe(280);
  expect(Object.keys(images)).toEqual(['1', '2', '3']);
  const received = Object.values(images).map(({ picture }) => readable(picture, 4095));
  // Half of 181 mm, less half the gap, at 0.2 mm.
  expect(received[0].width).toBe(450);
  expect(received.map((one) => greyAt(one, 0.5, 0.7))).toEqual([10, 20, 225]);
  expect(received.slice(0, 2).map(patchOf)).toEqual(['top left', 'top right']);
  received.forEach((one, i) => expect(difference(one, shown[i])).toBeLessThan(1.5));
  expect(difference(received[0], shown[1])).toBeGreaterThan(10);
});

test('100 mm is 100 mm on the screen, in the PDF and on paper', async ({ launch, folder }) => {
  const { app, page, library } = await launch();
  const unscaled = writeImage(join(folder, 'plain.dcm'), { SeriesNumber: 2 });
  await viewboxJson(
    library,
    'import',
    unscaled,
    ...writeMarked(join(folder, 'ct'), 2, { WindowCenter: 20, WindowWidth: 40 }),
  );
  await addStudy(page);
  await button(page, 'Office printer…').click();
  await button(page, 'Use 8.5 × 11 in').click();
  await page.getByRole('checkbox', { name: 'True size' }).check();
  await expect(page.locator('.banner')).toContainText([/no pixel spacing/, /100 × 100 mm.*cut off/]);
  await expect(button(page, 'PDF…')).toBeDisabled();
  await button(page, 'Select them').first().click();
  await button(page, 'Take off the film').click();
  await page.getByLabel('Film size').selectOption('A4');
  await page.getByLabel('Orientation').selectOption('LANDSCAPE');
  for (const name of ['Columns', 'Rows']) await page.getByLabel(name, { exact: true }).selectOption('1');
  await expect(page.locator('.banner')).toHaveCount(0);
  await expect(cellsOf(page).first()).toHaveAccessibleName(/2 cm/);
  await page.getByRole('listbox').press('Home');
  const [cell] = await readCells(page);
  expect(spanOf(cell, 65).map((pixels) => (pixels * 287) / cell.width)).toEqual(near([100, 100], 0.8));

  const [saved, printed] = [join(folder, 'film.pdf'), join(folder, 'paper.pdf')];
  // Playwright cannot reach the system's dialogs, so the page that would print is laid out into a PDF.
  await app.evaluate(({ app, dialog, BrowserWindow }, filePath) => {
    BrowserWindow.getAllWindows()[0].webContents.setZoomFactor(1.25);
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
    app.on('web-contents-created', (_event, contents) => {
      contents.print = async (options, done) => {
        if (globalThis.paper) return done(false, 'No printers available');
        const { width, height } = options.pageSize;
        const pageSize = { width: width / 25_400, height: height / 25_400 };
        const pdf = await contents.printToPDF({ pageSize, landscape: options.landscape });
        globalThis.paper = { options, pdf: pdf.toString('base64') };
        done(true, '');
      };
    });
  }, saved);
  await button(page, 'PDF…').click();
  await expect(page.getByText('Saved 2 sheets as PDF').first()).toBeVisible();
  await button(page, 'Office printer…').click();
  await expect(page.getByText('Sent 2 sheets to the office printer').first()).toBeVisible();
  const { options, pdf } = await app.evaluate(() => globalThis.paper);
  expect(options).toMatchObject({ scaleFactor: 100, margins: { marginType: 'none' }, copies: 1 });
  writeFileSync(printed, Buffer.from(pdf, 'base64'));
  for (const path of [saved, printed]) {
    const pages = await readPdf(path);
    expect(pages.map(({ width, height }) => [width / 4, height / 4])).toEqual(
      Array(2).fill(near([297, 210], 0.5)),
    );
    expect(pages.map((one) => greyAt(one, 0.5, 0.5))).toEqual(near([65, 131], 1.5));
    expect(spanOf(pages[0], 65).map((pixels) => pixels / 4)).toEqual(near([100, 100], 0.3));
  }
  await button(page, 'Office printer…').click();
  await expect(page.locator('.toast[data-tone=error]')).toContainText('This computer has no printer');
});

test('a sheet that got no answer waits for the user', async ({ launch, folder, printer }) => {
  // The first two requests to print reach the printer, but the link breaks before their replies.
  const N_ACTION = Buffer.from('00000001020000003001', 'hex');
  let breaks = 2;
  const relay = createServer((near) => {
    const far = connect(printer.port, LOOPBACK);
    let doomed = false;
    near.on('data', (bytes) => (doomed ||= bytes.includes(N_ACTION) && breaks-- > 0)).pipe(far);
    far.on('data', (bytes) => (doomed ? near.destroy() : near.write(bytes)));
    for (const [one, other] of [
      [near, far],
      [far, near],
    ])
      one.on('error', () => {}).on('close', () => other.end().resume());
  }).listen(0, LOOPBACK);
  await once(relay, 'listening');
  try {
    const presets = [{ layout: 'STANDARD\\1,1', pitch: 1 }];
    const printers = [
      { id: 'a', name: 'Laser', aeTitle: 'FILM', host: LOOPBACK, port: relay.address().port, presets },
    ];
    const { page, library } = await launch({ settings: { print: { printers } } });
    await viewboxJson(library, 'import', ...writeMarked(join(folder, 'ct'), 2));
    await addStudy(page);
    await button(page, 'Print').click();
    await button(page.locator('.toast[data-tone=error]'), 'Jobs').click();
    const job = page.locator('.job');
    await expect(job).toContainText(/Print on Laser.*0 of 2 sheets.*Needs your answer/);
    await expect(button(page, 'Retry all failed')).toBeDisabled();

    await button(job, 'Answer…').click();
    await expect(page.getByRole('dialog')).toContainText('Did sheet 1 come out?');
    await button(page, 'Yes, go on').click();
    await expect(job).toContainText(/1 of 2 sheets.*Needs your answer/);
    await button(job, 'Answer…').click();
    await button(page, 'No, print again').click();
    await expect(job).toContainText(/2 of 2 sheets.*Done/);
    const levels = (await printer.sheets()).map(({ images }) =>
      greyAt(readable(images[1].picture, 2 ** images[1].image.number('BitsStored') - 1), 0.5, 0.5),
    );
    expect(levels.sort()).toEqual([10, 20, 20]);

    relay.close();
    await showFilm(page);
    await expect(page.getByRole('status', { name: 'Status of Laser' })).toContainText(/refused|listen/i);
  } finally {
    relay.close();
  }
});
