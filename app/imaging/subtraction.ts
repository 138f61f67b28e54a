import type { DataSet } from '../dicom/data-set';
import type { Frame } from './frame';

/** Of the mask, in pixels rightwards and downwards. */
export type Shift = [x: number, y: number];

/** The file's mask for a frame (PS3.3 C.7.6.10), or else the first frame. */
export function readMask(dataSet: DataSet, frame: number): { frames: number[]; shift: Shift } {
  const total = dataSet.number('NumberOfFrames') ?? 1;
  const averaged = dataSet
    .items('MaskSubtractionSequence')
    .filter((item) => item.string('MaskOperation') === 'AVG_SUB');
  const applies = (item: DataSet): boolean =>
    item
      .numbers('ApplicableFrameRange')
      .some((from, i, ends) => i % 2 === 0 && from <= frame && frame <= ends[i + 1]!);
  const item = averaged.find(applies) ?? averaged[0];
  const frames = [...new Set(item?.numbers('MaskFrameNumbers'))].filter((n) => n >= 1 && n <= total);
  // C.7.6.10.1.2: the first value moves the mask down, and the second moves it left.
  const [down = 0, left = 0] = item?.numbers('MaskSubPixelShift').filter(Number.isFinite) ?? [];
  return { frames: frames.length > 0 ? frames : [1], shift: [0 - left, down] };
}

/** Values that are linear in intensity are subtracted as logarithms, in thousandths. */
export const isLinear = (dataSet: DataSet): boolean => dataSet.string('PixelIntensityRelationship') === 'LIN';
const LOG_UNITS = 1000;

export const canSubtract = (frame: Frame, mask: Frame): boolean =>
  [frame, mask].every(({ kind, pixels }) => kind === 'grey' && pixels.BYTES_PER_ELEMENT <= 2) &&
  frame.columns === mask.columns &&
  frame.rows === mask.rows;

let logarithms: Float32Array | undefined;
const logTable = (): Float32Array =>
  (logarithms ??= Float32Array.from({ length: 65_536 }, (_, i) => LOG_UNITS * Math.log1p(i)));

export interface Mask {
  values: Float32Array;
  linear: boolean;
}

/** The mean of the frames, moved by `shift`. Its edge pixels stand in for what lies outside. */
export function makeMask(frames: readonly Frame[], [dx, dy]: Shift, linear: boolean): Mask {
  const { columns, rows } = frames[0]!;
  const table = linear ? logTable() : undefined;
  const mean = new Float32Array(columns * rows);
  for (const { pixels } of frames)
    for (let i = 0; i < mean.length; i++)
      mean[i]! += (table ? table[Math.max(0, pixels[i]!)]! : pixels[i]!) / frames.length;
  const values = new Float32Array(mean.length);
  for (let y = 0; y < rows; y++) {
    const v = Math.min(rows - 1, Math.max(0, y - dy));
    const [upper, lower, t] = [Math.floor(v) * columns, Math.ceil(v) * columns, v % 1];
    for (let x = 0; x < columns; x++) {
      const u = Math.min(columns - 1, Math.max(0, x - dx));
      const left = Math.floor(u);
      const right = Math.ceil(u);
      const above = mean[upper + left]! + (mean[upper + right]! - mean[upper + left]!) * (u - left);
      const below = mean[lower + left]! + (mean[lower + right]! - mean[lower + left]!) * (u - left);
      values[y * columns + x] = above + (below - above) * t;
    }
  }
  return { values, linear };
}

/** The difference, with a window that shows no change as mid grey. */
export function subtract(frame: Frame, { values, linear }: Mask): Frame {
  const table = linear ? logTable() : undefined;
  const stored = frame.pixels;
  const pixels = new Int16Array(stored.length);
  let [min, max] = [0, 0];
  for (let i = 0; i < pixels.length; i++) {
    const value = table ? table[Math.max(0, stored[i]!)]! : stored[i]!;
    const difference = Math.max(-32_768, Math.min(32_767, Math.round(value - values[i]!)));
    pixels[i] = difference;
    if (difference < min) min = difference;
    if (difference > max) max = difference;
  }
  const width = linear ? 2 * LOG_UNITS : 2 ** frame.bitsStored / 2;
  return {
    ...frame,
    pixels,
    bitsStored: 16,
    range: { min, max },
    padding: undefined,
    palette: undefined,
    modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
    unit: '',
    valueMap: undefined,
    vois: [{ kind: 'window', center: 0, width, function: 'LINEAR' }],
  };
}
