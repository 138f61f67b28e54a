import type { Colour } from '../../imaging/drawing';

type Triple = readonly [number, number, number];

/** The ICC's connection space is relative to this white. */
export const D50: Triple = [0.9642, 1, 0.8249];

/** sRGB's red, green and blue in XYZ, adapted to D50. */
export const PRIMARIES: readonly [Triple, Triple, Triple] = [
  [0.43607, 0.22249, 0.01392],
  [0.38515, 0.71687, 0.09708],
  [0.14307, 0.06061, 0.7141],
];

const FROM_XYZ: readonly Triple[] = [
  [3.1338561, -1.6168667, -0.4906146],
  [-0.9787684, 1.9161415, 0.033454],
  [0.0719453, -0.2289914, 1.4052427],
];

const KNEE = 6 / 29;

export const toLinear = (value: number): number =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;

const fromLinear = (value: number): number =>
  value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;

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
