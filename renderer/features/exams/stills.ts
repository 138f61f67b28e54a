import { MAX_FRAME_SIDE, type Still } from '#app/contract/exams/exams';
import type { Opening, Size } from '#app/features/exams/acquired/still';

const MAX_FILE_BYTES = 256 * 2 ** 20;

function checkSize(columns: number, rows: number): void {
  if (Math.min(columns, rows) === 0) throw new Error('There is no picture.');
  if (Math.max(columns, rows) > MAX_FRAME_SIDE)
    throw new Error(`It is more than ${MAX_FRAME_SIDE} pixels wide or high.`);
}

/** What is transparent becomes black. */
function stillOf(
  source: CanvasImageSource,
  { columns, rows }: Size,
  origin: Still['origin'],
  lossy: boolean,
): Still {
  checkSize(columns, rows);
  const context = new OffscreenCanvas(columns, rows).getContext('2d', {
    alpha: false,
    willReadFrequently: true,
  })!;
  context.drawImage(source, 0, 0);
  const { data } = context.getImageData(0, 0, columns, rows);
  let grey = true;
  for (let i = 0; grey && i < data.length; i += 4) grey = data[i] === data[i + 1] && data[i] === data[i + 2];
  const samples = grey ? 1 : 3;
  const bytes = new Uint8Array(columns * rows * samples);
  for (let from = 0, to = 0; to < bytes.length; from += 4)
    for (let n = 0; n < samples; n++) bytes[to++] = data[from + n]!;
  return { columns, rows, format: grey ? 'grey8' : 'rgb8', bytes, origin, lossy };
}

export function stillOfVideo(video: HTMLVideoElement): Still {
  // The last frame stays on show, however old it is.
  if (video.paused || (video.srcObject as MediaStream).getVideoTracks()[0]!.muted)
    throw new Error('The video device is giving no picture.');
  return stillOf(video, { columns: video.videoWidth, rows: video.videoHeight }, 'device', false);
}

export async function stillOfFile(file: File): Promise<Still> {
  if (file.size > MAX_FILE_BYTES) throw new Error(`It is larger than ${MAX_FILE_BYTES / 2 ** 20} MB.`);
  const head = new Uint8Array(await file.slice(0, 132).arrayBuffer());
  const text = String.fromCharCode(...head);
  if (text.slice(128) === 'DICM')
    throw new Error('It is a DICOM file, which has a patient of its own. Import it from the worklist.');
  const [png, jpeg] = [text.startsWith('\x89PNG') && head.length > 25, text.startsWith('\xff\xd8')];
  if (!png && !jpeg && !text.startsWith('BM')) throw new Error('It is not a PNG, JPEG or BMP picture.');
  const damaged = (cause: unknown): never => {
    throw new Error('It is damaged, and cannot be read.', { cause });
  };
  if (png) {
    const header = new DataView(head.buffer);
    checkSize(header.getUint32(16), header.getUint32(20));
  }
  // A canvas would keep only eight of a grey PNG's sixteen bits.
  if (png && head[24] === 16 && head[25] === 0) {
    const { decode } = await import('fast-png');
    const { width, height, data } = await file.arrayBuffer().then(decode).catch(damaged);
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
    return { columns: width, rows: height, format: 'grey16', bytes, origin: 'file', lossy: false };
  }
  const bitmap = await createImageBitmap(file, { colorSpaceConversion: 'none' }).catch(damaged);
  try {
    return stillOf(bitmap, { columns: bitmap.width, rows: bitmap.height }, 'file', jpeg);
  } finally {
    bitmap.close();
  }
}

/** The operator's text, near the top of what the shutter leaves open. The preview and the overlay plane share it. */
export function overlayTextLayout(
  { columns, rows }: Size,
  { circle, rectangle }: Opening,
  text: string,
): { x: number; y: number; height: number } {
  const top = Math.max(rectangle?.top ?? 0, circle ? circle.row - circle.radius * 0.85 : 0);
  const [left, right] = [rectangle?.left ?? 0, rectangle?.right ?? columns];
  const room = Math.min(right - left, circle?.radius ?? columns);
  const height = Math.max(6, Math.min(rows / 20, (1.3 * room) / [...text].length));
  return { x: (left + right) / 2, y: top + 1.5 * height, height };
}

/** A bit for each pixel, the lowest first. */
export function overlayOf(size: Size, opening: Opening, text: string): Uint8Array<ArrayBuffer> {
  const { columns, rows } = size;
  const { x, y, height } = overlayTextLayout(size, opening, text);
  const context = new OffscreenCanvas(columns, rows).getContext('2d', { willReadFrequently: true })!;
  context.font = `600 ${height}px 'Inter Variable', sans-serif`;
  context.textAlign = 'center';
  context.fillText(text, x, y);
  const { data } = context.getImageData(0, 0, columns, rows);
  const bits = new Uint8Array(Math.ceil((columns * rows) / 8));
  for (let i = 0; i < columns * rows; i++) if (data[4 * i + 3]! > 127) bits[i >> 3]! |= 1 << (i & 7);
  return bits;
}
