import type { Colour } from '../../imaging/drawing';
import { FROM_XYZ, fromLinear, toLinear } from '../../imaging/srgb';

type Triple = readonly [number, number, number];

/** The ICC's connection space is relative to this white. */
export const D50: Triple = [0.9642, 1, 0.8249];

/** sRGB's red, green and blue in XYZ, adapted to D50. */
export const PRIMARIES: readonly [Triple, Triple, Triple] = [
  [0.43607, 0.22249, 0.01392],
  [0.38515, 0.71687, 0.09708],
  [0.14307, 0.06061, 0.7141],
];

const KNEE = 6 / 29;

const scaled = (fraction: number, max: number): number =>
  Math.round(Math.min(1, Math.max(0, fraction)) * max);

/** From the three 16-bit values of PS3.3 C.10.7.1.1. */
export function fromCieLab(values: readonly number[]): Colour | undefined {
  if (values.length !== 3 || !values.every(Number.isFinite)) return undefined;
  const [lightness, a, b] = values as Triple;
  const y = ((lightness / 0xffff) * 100 + 16) / 116;
  const xyz = [y + (a / 257 - 128) / 500, y, y - (b / 257 - 128) / 200].map(
    (f, i) => D50[i]! * (f > KNEE ? f ** 3 : 3 * KNEE ** 2 * (f - 4 / 29)),
  );
  const [red, green, blue] = FROM_XYZ.map((row) =>
    scaled(fromLinear(row.reduce((sum, weight, i) => sum + weight * xyz[i]!, 0)), 255),
  );
  return [red!, green!, blue!];
}

export function toCieLab(colour: Colour): number[] {
  const [x, y, z] = D50.map((white, axis) => {
    const part =
      colour.reduce((sum, value, i) => sum + toLinear(value / 255) * PRIMARIES[i]![axis]!, 0) / white;
    return part > KNEE ** 3 ? Math.cbrt(part) : part / (3 * KNEE ** 2) + 4 / 29;
  }) as [number, number, number];
  return [(116 * y - 16) / 100, (500 * (x - y) + 128) / 255, (200 * (y - z) + 128) / 255].map((fraction) =>
    scaled(fraction, 0xffff),
  );
}

export function fromPValue(value: number | undefined): Colour | undefined {
  if (value === undefined) return undefined;
  const grey = scaled(value / 0xffff, 255);
  return [grey, grey, grey];
}

export const toPValue = ([red, green, blue]: Colour): number =>
  scaled((0.299 * red + 0.587 * green + 0.114 * blue) / 255, 0xffff);
