import type { Frame, StoredValues } from './frame';

export const sharpenings = { light: 0.6, medium: 1.3, strong: 2.5 };
export type Sharpening = keyof typeof sharpenings;

/** The mask reaches one pixel further for each so many of the image's longer side, so that it shows when fitted. */
const PIXELS_PER_RADIUS = 700;

/** An unsharp mask. Padding is neither changed nor mixed in, and no value leaves the image's range. */
function sharpenedValues({ pixels, columns, rows, kind, range, padding }: Frame, gain: number): StoredValues {
  const radius = Math.max(1, Math.round(Math.max(columns, rows) / PIXELS_PER_RADIUS));
  const samples = kind === 'rgb' ? 3 : 1;
  const stride = columns * samples;
  const { min: padFrom, max: padTo } = padding ?? { min: 1, max: 0 };
  const counts = (value: number): boolean => (value < padFrom || value > padTo) && Number.isFinite(value);
  const whole = !(pixels instanceof Float32Array || pixels instanceof Float64Array);
  const out = new (pixels.constructor as new (values: StoredValues) => StoredValues)(pixels);
  // Of each column, over the rows that the mask covers.
  const [sums, weights] = [new Float64Array(stride), new Int32Array(stride)];
  const addRow = (y: number, sign: number): void => {
    if (y < 0 || y >= rows) return;
    for (let i = 0, from = y * stride; i < stride; i++, from++)
      if (counts(pixels[from]!)) {
        sums[i]! += sign * pixels[from]!;
        weights[i]! += sign;
      }
  };
  const reach = radius * samples;
  for (let y = -radius; y < rows; y++) {
    addRow(y + radius, 1);
    addRow(y - radius - 1, -1);
    for (let sample = 0; y >= 0 && sample < samples; sample++)
      for (let i = sample - reach, sum = 0, weight = 0; i < stride; i += samples) {
        const [entering, leaving] = [i + reach, i - reach - samples];
        if (entering < stride) {
          sum += sums[entering]!;
          weight += weights[entering]!;
        }
        if (leaving >= 0) {
          sum -= sums[leaving]!;
          weight -= weights[leaving]!;
        }
        const value = i < 0 ? NaN : pixels[y * stride + i]!;
        if (!counts(value)) continue;
        const raised = Math.min(range.max, Math.max(range.min, value + gain * (value - sum / weight)));
        const stored = whole ? Math.round(raised) : raised;
        if (counts(stored)) out[y * stride + i] = stored;
      }
  }
  return out;
}

export const canSharpen = ({ palette }: Frame): boolean => !palette;

/** For display only: measurements read the frame itself. A draft stays as it is. */
export function sharpened(frame: Frame, by: Sharpening | undefined): Frame {
  if (!by || frame.draft || !canSharpen(frame)) return frame;
  return { ...frame, pixels: sharpenedValues(frame, sharpenings[by]) };
}
