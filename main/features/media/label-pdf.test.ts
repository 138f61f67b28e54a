import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCanvas } from '@napi-rs/canvas';
import { afterAll, expect, test } from 'vitest';
import { layOutLabel } from './label-layout';
import { writeLabels } from './label-pdf';

const folder = mkdtempSync(join(tmpdir(), 'viewbox-labels-'));
afterAll(() => rmSync(folder, { recursive: true }));

const usual = ['Müller, Eva', 'ID H-100200345', 'Born 3 Feb 1970', '31 Jan 2024  CT  Head', 'Disc 1 of 2'];
const long = ['Wolfeschlegelsteinhausenbergerdorff-Featherstonehaugh, Maria Magdalena', ...usual.slice(1)];
const crowded = [usual[0], ...Array.from({ length: 500 }, (_, i) => `Study ${i}`), 'Disc 1 of 2'];

/** Where poppler puts ink, in millimetres from the disc's centre. */
async function inkOf(lines, logo = '') {
  const pdf = join(folder, 'label.pdf');
  await writeLabels(pdf, [lines], logo);
  const side = 600;
  const ppm = execFileSync('pdftoppm', ['-scale-to', `${side}`, pdf], { maxBuffer: 2 ** 22 });
  const rgb = ppm.subarray(-side * side * 3);
  const ink = [];
  for (let i = 0; i < side * side; i++)
    if (rgb[i * 3 + 1] < 200)
      ink.push({
        x: ((i % side) + 0.5) / 5 - 60,
        y: (Math.floor(i / side) + 0.5) / 5 - 60,
        red: rgb[i * 3] > 250 && rgb[i * 3 + 1] < 100,
      });
  return ink;
}

test.each([
  ['a usual label', usual],
  ['a long surname', long],
  ['a name with no spaces', ['山'.repeat(64) + 'W'.repeat(200), 'Disc 1 of 2']],
  ['500 studies', crowded],
])('%s stays between the hub and the rim', async (_, lines) => {
  const radii = (await inkOf(lines)).map(({ x, y }) => Math.hypot(x, y)).sort((a, b) => a - b);
  expect(radii.length).toBeGreaterThan(100);
  expect(radii[0]).toBeGreaterThanOrEqual(22);
  expect(radii.at(-1)).toBeLessThanOrEqual(56);
});

test('no word is lost while there is room, and the name and the disc’s number never are', () => {
  const texts = (lines) =>
    layOutLabel(lines, (text, size) => text.length * size * 0.55).map((row) => row.text);
  expect(texts(long).join('')).toBe(long.join(''));
  const rows = texts(crowded);
  expect([rows[0], ...rows.slice(-2)]).toEqual(['Müller, Eva', '…', 'Disc 1 of 2']);
});

test('a long surname leaves the other lines as large as they were', () => {
  const lastSize = (lines) => layOutLabel(lines, (text, size) => text.length * size * 0.55).at(-1).size;
  expect(lastSize(['W'.repeat(50), ...usual.slice(1)])).toBe(lastSize(usual));
});

test.each(['png', 'jpeg'])('a %s logo keeps its colour and shape, left of the hub', async (format) => {
  const picture = createCanvas(200, 100);
  const context = picture.getContext('2d');
  context.fillStyle = 'red';
  context.fillRect(0, 0, 200, 100);
  const logo = join(folder, `logo.${format}`);
  writeFileSync(logo, await picture.encode(format));
  const red = (await inkOf(usual, logo)).filter((dot) => dot.red);
  const [first, last] = [red[0], red.at(-1)];
  expect([first.x, first.y, last.x, last.y].map(Math.round)).toEqual([-52, -7, -24, 7]);
});

test('a logo that is missing or no picture is named, and nothing is written', async () => {
  const [pdf, text] = [join(folder, 'refused.pdf'), join(folder, 'notes.png')];
  writeFileSync(text, 'Not a picture');
  for (const logo of [join(folder, 'gone.png'), text, folder])
    await expect(writeLabels(pdf, [usual], logo)).rejects.toThrow(`logo, ${logo}, cannot be read`);
  expect(existsSync(pdf)).toBe(false);
});
