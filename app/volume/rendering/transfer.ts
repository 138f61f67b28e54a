import { z } from 'zod';
import type { Range } from '../../imaging/frame';
import type { Volume } from '../volume';
import { usualRange } from './histogram';

export const MAX_STOPS = 32;

const Stop = z.object({
  value: z.number().min(-1e9).max(1e9),
  /** The part of the light that one millimetre stops. */
  opacity: z.number().min(0).max(1),
  colour: z.string().regex(/^#[0-9a-f]{6}$/),
});
export type Stop = z.infer<typeof Stop>;

/** From a voxel's value to its colour and opacity: linear between stops, and level beyond the outer ones. */
export const Transfer = z.object({
  /** Values are per cent of `usualRange`, for modalities whose values have no fixed meaning. */
  relative: z.boolean(),
  stops: z
    .array(Stop)
    .min(2)
    .max(MAX_STOPS)
    .refine((stops) => stops.every(({ value }, i) => i === 0 || value >= stops[i - 1]!.value)),
});
export type Transfer = z.infer<typeof Transfer>;

const preset = (relative: boolean, ...stops: [number, number, string][]): Transfer => ({
  relative,
  stops: stops.map(([value, opacity, colour]) => ({ value, opacity, colour })),
});

const CT_PRESETS: Record<string, Transfer> = {
  Bone: preset(false, [160, 0, '#b9764f'], [320, 0.55, '#ecd9b4'], [1000, 0.95, '#ffffff']),
  Angiography: preset(
    false,
    [110, 0, '#7a1410'],
    [200, 0.3, '#d03a28'],
    [380, 0.7, '#f2b98c'],
    [700, 0.95, '#ffffff'],
  ),
  Muscle: preset(
    false,
    [-10, 0, '#6e1a14'],
    [60, 0.35, '#b8453a'],
    [200, 0.6, '#ecc9a0'],
    [600, 0.95, '#ffffff'],
  ),
  Skin: preset(false, [-550, 0, '#d99c7a'], [-350, 0.9, '#eebfa0'], [500, 1, '#fff1dc']),
  'Lungs and airways': preset(
    false,
    [-880, 0, '#3f78b8'],
    [-700, 0.05, '#7fb6e8'],
    [-450, 0.12, '#ecf4ff'],
    [-300, 0, '#ecf4ff'],
  ),
};

const RELATIVE_PRESETS: Record<string, Transfer> = {
  'Bright structures': preset(true, [45, 0, '#8c1c14'], [70, 0.5, '#e8784f'], [100, 0.95, '#fff3dc']),
  Surface: preset(true, [10, 0, '#c08868'], [22, 0.8, '#e8c0a0'], [100, 1, '#ffffff']),
  Translucent: preset(
    true,
    [10, 0, '#284a80'],
    [45, 0.03, '#6aa0d8'],
    [75, 0.3, '#ffe0a0'],
    [100, 0.9, '#ffffff'],
  ),
};

/** The first is the one to open with. */
export const transferPresets = (modality: string): Record<string, Transfer> =>
  modality === 'CT' ? CT_PRESETS : RELATIVE_PRESETS;

/** The modality value that a stop's value stands for. */
export function absoluteValue({ relative }: Transfer, volume: Volume, value: number): number {
  if (!relative) return value;
  const { min, max } = usualRange(volume);
  return min + ((max - min) * value) / 100;
}

export const TABLE_SIZE = 2048;

export interface TransferTable extends Range {
  /** Red, green and blue from 0 to 255, and the opacity of one step. */
  entries: Float32Array;
  /** How many entries before each are not clear. */
  shown: Uint16Array;
}

const channelsOf = ({ colour, opacity }: Stop): number[] => [
  ...[1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)),
  opacity,
];

export function tableOf(transfer: Transfer, volume: Volume, step: number): TransferTable {
  const values = transfer.stops.map(({ value }) => absoluteValue(transfer, volume, value));
  const channels = transfer.stops.map(channelsOf);
  const [min, max] = [values[0]!, Math.max(values.at(-1)!, values[0]! + 1e-3)];
  const [entries, shown] = [new Float32Array(4 * TABLE_SIZE), new Uint16Array(TABLE_SIZE + 1)];
  for (let i = 0, next = 1; i < TABLE_SIZE; i++) {
    const value = min + ((max - min) * i) / (TABLE_SIZE - 1);
    while (next < values.length - 1 && value > values[next]!) next++;
    const t = i === 0 ? 0 : Math.min(1, (value - values[next - 1]!) / (values[next]! - values[next - 1]!));
    for (let c = 0; c < 4; c++)
      entries[4 * i + c] = channels[next - 1]![c]! * (1 - t) + channels[next]![c]! * t;
    entries[4 * i + 3] = 1 - (1 - entries[4 * i + 3]!) ** step;
    shown[i + 1] = shown[i]! + (entries[4 * i + 3]! > 0 ? 1 : 0);
  }
  return { min, max, entries, shown };
}
