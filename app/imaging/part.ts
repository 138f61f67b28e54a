import type { Work } from '../base/work';
import type { Frame, Overlay, Range, Shutter, ShutterShape, StoredValues, Tile } from './frame';
import { renderFrame, type Picture, type RenderOptions } from './pipeline';
import { resampleInto, tapsAt, type Taps } from './resample';

/** Where a picture's pixels lie on its image, in the image's pixels: the outer corner of the first, and their size. */
export interface Grid extends Tile {
  across: number;
  down: number;
}

const like = (pixels: StoredValues, length: number): StoredValues =>
  new (pixels.constructor as new (length: number) => StoredValues)(length);

const samplesOf = ({ kind }: Frame): number => (kind === 'rgb' ? 3 : 1);

function addRow(sums: Float64Array, pixels: StoredValues, start: number): void {
  for (let i = 0; i < sums.length; i++) sums[i]! += pixels[start + i]!;
}

/** The same, with NaN for padding. */
function addPaddedRow(sums: Float64Array, pixels: StoredValues, start: number, { min, max }: Range): void {
  for (let i = 0; i < sums.length; i++) {
    const value = pixels[start + i]!;
    sums[i]! += value <= max && value >= min ? NaN : value;
  }
}

/** Means of square blocks. A block with any padding is padding, and a part block at the edge is dropped. */
export function blockMeans(frame: Frame, by: number): StoredValues {
  const { pixels, columns, rows, padding } = frame;
  const samples = samplesOf(frame);
  const width = Math.floor(columns / by);
  const out = like(pixels, width * Math.floor(rows / by) * samples);
  const whole = !(pixels instanceof Float32Array || pixels instanceof Float64Array);
  // The mean of two places in a palette is no colour between theirs.
  const side = frame.palette ? 1 : by;
  const sums = new Float64Array(columns * samples);
  for (let y = 0, to = 0; to < out.length; y += by) {
    sums.fill(0);
    for (let j = y; j < y + side; j++)
      if (padding) addPaddedRow(sums, pixels, j * sums.length, padding);
      else addRow(sums, pixels, j * sums.length);
    for (let x = 0; x < width; x++)
      for (let sample = 0; sample < samples; sample++) {
        let sum = 0;
        for (let i = 0; i < side; i++) sum += sums[(x * by + i) * samples + sample]!;
        const mean = sum / (side * side);
        out[to++] = padding && Number.isNaN(mean) ? padding.max : whole ? Math.floor(mean + 0.5) : mean;
      }
  }
  return out;
}

function cropped(pixels: StoredValues, length: number, samples: number, part: Tile): StoredValues {
  const [stride, width] = [length * samples, part.columns * samples];
  const start = part.top * stride + part.left * samples;
  if (width === stride) return pixels.subarray(start, start + part.rows * stride);
  const out = like(pixels, width * part.rows);
  for (let y = 0; y < part.rows; y++)
    out.set(pixels.subarray(start + y * stride, start + y * stride + width), y * width);
  return out;
}

function movedShutter(shutter: Shutter, { left, top }: Tile): Shutter {
  const moved = (shape: ShutterShape): ShutterShape => {
    if (shape.kind === 'bitmap') return { ...shape, overlay: movedOverlay(shape.overlay, left, top) };
    if (shape.kind === 'circle') return { ...shape, x: shape.x - left, y: shape.y - top };
    if (shape.kind === 'polygon')
      return { ...shape, vertices: shape.vertices.map(([x, y]) => [x - left, y - top]) };
    const [right, bottom] = [shape.right - left, shape.bottom - top];
    return { ...shape, left: shape.left - left, top: shape.top - top, right, bottom };
  };
  return { ...shutter, shapes: shutter.shapes.map(moved) };
}

const movedOverlay = (overlay: Overlay, left: number, top: number): Overlay => ({
  ...overlay,
  left: overlay.left - left,
  top: overlay.top - top,
});

/** The shutter and overlays that `renderFrame` would draw. */
export function masksOf(
  frame: Frame,
  { shutter = true, overlays = true }: RenderOptions,
): [Shutter | undefined, readonly Overlay[]] {
  return [
    shutter === true ? frame.shutter : shutter || undefined,
    overlays === true ? frame.overlays : overlays || [],
  ];
}

/** A rectangle of what `renderFrame` gives, at the cost of that rectangle. */
export function renderPart(frame: Frame, options: RenderOptions, part: Tile): Picture {
  const [shutter, overlays] = masksOf(frame, options);
  const pixels = cropped(frame.pixels, frame.columns, samplesOf(frame), part);
  return renderFrame(
    { ...frame, columns: part.columns, rows: part.rows, pixels },
    {
      ...options,
      shutter: shutter ? movedShutter(shutter, part) : false,
      overlays: overlays.map((overlay) => movedOverlay(overlay, part.left, part.top)),
    },
  );
}

function reducedOverlay(overlay: Overlay, by: number): Overlay {
  const [columns, rows] = [Math.ceil(overlay.columns / by), Math.ceil(overlay.rows / by)];
  const bits = new Uint8Array(Math.ceil((columns * rows) / 8));
  for (let byte = 0; byte < overlay.bits.length; byte++)
    for (let set = overlay.bits[byte]!, bit = byte * 8; set !== 0; set >>= 1, bit++) {
      if (!(set & 1)) continue;
      const to = Math.floor(bit / overlay.columns / by) * columns + Math.floor((bit % overlay.columns) / by);
      bits[to >> 3]! |= 1 << (to & 7);
    }
  return {
    ...overlay,
    columns,
    rows,
    bits,
    left: Math.round(overlay.left / by),
    top: Math.round(overlay.top / by),
  };
}

const reductions = new WeakMap<object, { by: number; reduced: unknown }>();

function once<T>(of: object, by: number, reduce: () => T): T {
  if (reductions.get(of)?.by !== by) reductions.set(of, { by, reduced: reduce() });
  return reductions.get(of)!.reduced as T;
}

/** The same picture, but for its finest detail, with so many times fewer pixels a side. */
export function reduced(frame: Frame, options: RenderOptions, by: number): [Frame, RenderOptions] {
  if (by === 1) return [frame, options];
  const [shutter, overlays] = masksOf(frame, options);
  const at = (place: number): number => (place + 0.5) / by - 0.5;
  const small = (overlay: Overlay): Overlay => once(overlay, by, () => reducedOverlay(overlay, by));
  const shapes = shutter?.shapes.map((shape): ShutterShape => {
    if (shape.kind === 'bitmap') return { ...shape, overlay: small(shape.overlay) };
    if (shape.kind === 'circle')
      return { ...shape, x: at(shape.x), y: at(shape.y), radius: shape.radius / by };
    if (shape.kind === 'polygon')
      return { ...shape, vertices: shape.vertices.map(([x, y]) => [at(x), at(y)]) };
    return {
      ...shape,
      left: at(shape.left),
      top: at(shape.top),
      right: at(shape.right),
      bottom: at(shape.bottom),
    };
  });
  const pixels = once(frame.pixels, by, () => blockMeans(frame, by));
  return [
    { ...frame, pixels, columns: Math.floor(frame.columns / by), rows: Math.floor(frame.rows / by) },
    {
      ...options,
      shutter: shutter && shapes ? { ...shutter, shapes } : false,
      overlays: overlays.map(small),
    },
  ];
}

/** Rows of a grid that are drawn together, since each band works out its own table of tones. */
const BAND = 64;

/** What `renderFrame` gives, brought to a grid: each pixel is the mean of the area that it covers. */
export function renderOnGrid(frame: Frame, options: RenderOptions, grid: Grid): Work<Picture> {
  const { columns, rows } = grid;
  const { channels } = renderPart(frame, options, { left: 0, top: 0, columns: 1, rows: 1 });
  const across = Array.from({ length: columns }, (_, x) =>
    tapsAt(grid.left + (x + 0.5) * grid.across, grid.across, frame.columns),
  );
  const downAt = (y: number): Taps => tapsAt(grid.top + (y + 0.5) * grid.down, grid.down, frame.rows);
  const endOf = ({ first, weights }: Taps): number => first + weights.length;
  const left = across[0]!.first;
  const shifted = across.map(({ first, weights }) => ({ first: first - left, weights }));
  const bytesIn = ({ buffer }: Float32Array): Uint8Array =>
    new Uint8Array(buffer, 0, columns * rows * channels);
  return {
    lines: Math.ceil(rows / BAND),
    size: Math.ceil((columns * rows * channels) / 4),
    drawLine(band, out) {
      const down = Array.from({ length: Math.min(BAND, rows - band * BAND) }, (_, y) =>
        downAt(band * BAND + y),
      );
      const top = down[0]!.first;
      const part = { left, top, columns: endOf(across.at(-1)!) - left, rows: endOf(down.at(-1)!) - top };
      const rowsOfPart = down.map(({ first, weights }) => ({ first: first - top, weights }));
      resampleInto(
        bytesIn(out).subarray(band * BAND * columns * channels),
        renderPart(frame, options, part),
        shifted,
        rowsOfPart,
      );
    },
    result: (out) => ({ columns, rows, channels, white: 255, data: bytesIn(out).slice() }),
  };
}
