import { open } from 'node:fs/promises';
import canvas, { type SKRSContext2D } from '@napi-rs/canvas';
import { PdfWriter } from '../../codecs/pdf-writer';
import { fontFamily } from '../../codecs/pictures/draw-over';

/** The insert of a disc's case. */
const SIDE_MM = 120;
const PIXELS_PER_MM = 12;
const SIDE = SIDE_MM * PIXELS_PER_MM;
const MARGIN = 10 * PIXELS_PER_MM;
const [LARGEST, SMALLEST] = [4.5 * PIXELS_PER_MM, 1.5 * PIXELS_PER_MM];
const [HEADING, LEADING] = [1.5, 1.4];

interface Row {
  text: string;
  font: string;
  height: number;
}

function rowsOf(context: SKRSContext2D, lines: readonly string[], size: number): Row[] {
  return lines.flatMap((line, i) => {
    const own = i === 0 ? size * HEADING : size;
    const font = (context.font = `${own}px ${fontFamily}`);
    const rows = [''];
    for (const word of line.split(/(?<= )/)) {
      if (rows.at(-1) && context.measureText(rows.at(-1) + word).width > SIDE - 2 * MARGIN) rows.push('');
      rows[rows.length - 1] += word;
    }
    return rows.map((text) => ({ text, font, height: own * LEADING }));
  });
}

/** Text shrinks until it fits. Past the smallest size, the middle gives way, so that the disc's number stays. */
function fit(context: SKRSContext2D, lines: readonly string[]): Row[] {
  const fits = (rows: Row[]): boolean =>
    rows.reduce((sum, { height }) => sum + height, 0) <= SIDE - 2 * MARGIN;
  for (let size = LARGEST; size > SMALLEST; size *= 0.9) {
    const rows = rowsOf(context, lines, size);
    if (fits(rows)) return rows;
  }
  const rows = rowsOf(context, lines, SMALLEST);
  while (!fits(rows)) rows.splice(-3, 2, { ...rows.at(-1)!, text: '…' });
  return rows;
}

/** One page for each label. Importing this loads a native module. */
export async function writeLabels(path: string, labels: readonly string[][]): Promise<void> {
  await using file = await open(path, 'w');
  const pdf = new PdfWriter(file, { width: SIDE_MM, height: SIDE_MM });
  const context = canvas.createCanvas(SIDE, SIDE).getContext('2d');
  context.textBaseline = 'top';
  for (const lines of labels) {
    context.clearRect(0, 0, SIDE, SIDE);
    let y = MARGIN;
    for (const { text, font, height } of fit(context, lines)) {
      context.font = font;
      context.fillText(text, MARGIN, y, SIDE - 2 * MARGIN);
      y += height;
    }
    const ink = context.getImageData(0, 0, SIDE, SIDE).data;
    const data = new Uint8Array(SIDE * SIDE).map((_, i) => 255 - ink[i * 4 + 3]!);
    await pdf.image(
      { x: 0, y: 0, width: SIDE_MM, height: SIDE_MM },
      { columns: SIDE, rows: SIDE, channels: 1, white: 255, data },
    );
    await pdf.endPage();
  }
  await pdf.end();
}
