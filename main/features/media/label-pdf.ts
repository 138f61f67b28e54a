import { open, readFile, stat } from 'node:fs/promises';
import canvas, { type Image, type SKRSContext2D } from '@napi-rs/canvas';
import { RequestError } from '#app/base/errors';
import { MEGABYTE } from '#app/contract/media/export';
import { explain } from '../../base/files/system-errors';
import { PdfWriter } from '../../codecs/pdf-writer';
import { fontFamily } from '../../codecs/pictures/draw-over';
import { DIAMETER, layOutLabel, LOGO_BOX } from './label-layout';

const PIXELS_PER_MM = 12;
const SIDE = DIAMETER * PIXELS_PER_MM;
const MAX_LOGO_MEGABYTES = 20;

async function readLogo(path: string): Promise<Image> {
  try {
    const found = await stat(path);
    if (!found.isFile() || found.size > MAX_LOGO_MEGABYTES * MEGABYTE)
      throw new Error(`It is not a file of at most ${MAX_LOGO_MEGABYTES} MB.`);
    // Given a name, the canvas would also fetch addresses.
    return await canvas.loadImage(await readFile(path));
  } catch (error) {
    throw new RequestError(
      'failed',
      `The label's logo, ${path}, cannot be read as a picture. Choose another under Settings → Media. ${explain(error)}`,
    );
  }
}

function drawLogo(context: SKRSContext2D, logo: Image): void {
  const { x, y, width, height } = LOGO_BOX;
  const scale = Math.min(width / logo.width, height / logo.height);
  const [across, down] = [logo.width * scale, logo.height * scale];
  context.save();
  context.scale(PIXELS_PER_MM, PIXELS_PER_MM);
  context.imageSmoothingQuality = 'high';
  context.drawImage(logo, x + (width - across) / 2, y + (height - down) / 2, across, down);
  context.restore();
}

function drawLines(context: SKRSContext2D, lines: readonly string[]): void {
  const setSize = (size: number): void => void (context.font = `${size * PIXELS_PER_MM}px ${fontFamily}`);
  const rows = layOutLabel(lines, (text, size) => {
    setSize(size);
    return context.measureText(text).width / PIXELS_PER_MM;
  });
  context.fillStyle = 'black';
  context.textBaseline = 'middle';
  for (const { text, size, y, width, height } of rows) {
    setSize(size);
    const drawn = Math.min(context.measureText(text.trimEnd()).width, width * PIXELS_PER_MM);
    context.fillText(text.trimEnd(), (SIDE - drawn) / 2, (y + height / 2) * PIXELS_PER_MM, drawn);
  }
}

/** One page for each label. `logoFile` may be empty. Importing this loads a native module. */
export async function writeLabels(
  path: string,
  labels: readonly string[][],
  logoFile: string,
): Promise<void> {
  const logo = logoFile ? await readLogo(logoFile) : undefined;
  await using file = await open(path, 'w');
  const pdf = new PdfWriter(file, { width: DIAMETER, height: DIAMETER });
  const context = canvas.createCanvas(SIDE, SIDE).getContext('2d');
  for (const lines of labels) {
    context.fillStyle = 'white';
    context.fillRect(0, 0, SIDE, SIDE);
    if (logo) drawLogo(context, logo);
    drawLines(context, lines);
    const rgba = context.getImageData(0, 0, SIDE, SIDE).data;
    const data = new Uint8Array(SIDE * SIDE * 3);
    for (let i = 0; i < data.length; i++) data[i] = rgba[i + Math.floor(i / 3)]!;
    await pdf.image(
      { x: 0, y: 0, width: DIAMETER, height: DIAMETER },
      { columns: SIDE, rows: SIDE, channels: 3, white: 255, data },
    );
    await pdf.endPage();
  }
  await pdf.end();
}
