import { viewOf } from '../dicom/byte-source';
import type { DataSet } from '../dicom/data-set';
import type { ColourProfile, Frame } from './frame';
import type { DisplayValues, Picture } from './picture';
import { FROM_XYZ, fromLinear, toLinear } from './srgb';

const CURVE_STEPS = 255;
const LIGHT_STEPS = 16_383;
const MAX_PROFILE_BYTES = 16 * 2 ** 20;
/** By the type of a parametric curve (ICC.1 10.18). */
const PARAMETER_COUNTS = [1, 3, 4, 5, 7];

type Curve = (value: number) => number;

const textAt = (view: DataView, at: number): string =>
  String.fromCharCode(...[0, 1, 2, 3].map((i) => view.getUint8(at + i)));
const fixedAt = (view: DataView, at: number): number => view.getInt32(at) / 0x10000;

function between(entry: (index: number) => number, last: number, value: number): number {
  const below = Math.min(last - 1, Math.floor(value * last));
  return entry(below) + (entry(below + 1) - entry(below)) * (value * last - below);
}

function readCurve(view: DataView, at: number): Curve {
  if (textAt(view, at) === 'curv') {
    const count = view.getUint32(at + 8);
    if (count < 2) return (value) => value ** (count === 0 ? 1 : view.getUint16(at + 12) / 256);
    return (value) => between((i) => view.getUint16(at + 12 + 2 * i) / 0xffff, count - 1, value);
  }
  const type = view.getUint16(at + 8);
  const length = textAt(view, at) === 'para' ? PARAMETER_COUNTS[type] : undefined;
  if (!length) return () => NaN;
  const [g = 1, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = Array.from({ length }, (_, i) =>
    fixedAt(view, at + 12 + 4 * i),
  );
  const power: Curve = (value) => Math.max(0, a * value + b) ** g;
  return type < 3 ? (value) => power(value) + c : (value) => (value >= d ? power(value) + e : c * value + f);
}

/** Undefined for a profile that is not made of three curves and a matrix. Throws a RangeError if it is cut short. */
function parseProfile(view: DataView): ColourProfile | undefined {
  if (textAt(view, 36) !== 'acsp' || textAt(view, 16) !== 'RGB ') return undefined;
  const tags = new Map<string, number>();
  for (let i = 0; i < view.getUint32(128); i++)
    tags.set(textAt(view, 132 + 12 * i), view.getUint32(136 + 12 * i));
  const names = ['r', 'g', 'b'];
  if (!names.every((name) => tags.has(`${name}TRC`) && tags.has(`${name}XYZ`))) return undefined;
  const curves = names.map((name) => {
    const curve = readCurve(view, tags.get(`${name}TRC`)!);
    return Array.from({ length: CURVE_STEPS + 1 }, (_, i) => curve(i / CURVE_STEPS));
  });
  const matrix = FROM_XYZ.flatMap((row) =>
    names.map((name) =>
      row.reduce(
        (sum, weight, axis) => sum + weight * fixedAt(view, tags.get(`${name}XYZ`)! + 8 + 4 * axis),
        0,
      ),
    ),
  );
  return curves.flat().every(Number.isFinite) ? { curves, matrix } : undefined;
}

const isSrgb = ({ curves, matrix }: ColourProfile): boolean =>
  matrix.every((weight, i) => Math.abs(weight - (i % 4 === 0 ? 1 : 0)) < 0.003) &&
  curves.every((curve) => curve.every((light, i) => Math.abs(light - toLinear(i / CURVE_STEPS)) < 0.001));

export function profileBytes(dataSet: DataSet): Uint8Array | undefined {
  const holder = dataSet.has('ICCProfile') ? dataSet : dataSet.item('OpticalPathSequence');
  const element = holder?.element('ICCProfile');
  if (!holder || !element?.length) return undefined;
  return new Uint8Array(holder.source.read(element.offset, Math.min(element.length, MAX_PROFILE_BYTES)));
}

/** What a colour image's ICC profile (PS3.3 C.11.15) adds to its frames. An sRGB profile adds nothing. */
export function readColourProfile(dataSet: DataSet): Pick<Frame, 'colourProfile' | 'notices'> {
  const bytes = profileBytes(dataSet);
  if (!bytes) return {};
  try {
    const profile = parseProfile(viewOf(bytes));
    if (profile) return isSrgb(profile) ? {} : { colourProfile: profile };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return dataSet.string('ColorSpace') === 'SRGB'
    ? {}
    : { notices: ['Colours are not corrected: its ICC profile cannot be applied'] };
}

let displayValues: Float32Array | undefined;

/** Turns an RGB picture into sRGB, in place. */
export function applyColourProfile(
  { data, white }: Picture<DisplayValues>,
  { curves, matrix }: ColourProfile,
): void {
  const display = (displayValues ??= Float32Array.from({ length: LIGHT_STEPS + 1 }, (_, i) =>
    fromLinear(i / LIGHT_STEPS),
  ));
  const [reds, greens, blues] = curves.map((curve) =>
    Float32Array.from({ length: white + 1 }, (_, value) =>
      between((i) => curve[i]!, CURVE_STEPS, value / white),
    ),
  );
  for (let at = 0; at < data.length; at += 3) {
    const red = reds![data[at]!]!;
    const green = greens![data[at + 1]!]!;
    const blue = blues![data[at + 2]!]!;
    for (let channel = 0; channel < 3; channel++) {
      const light =
        matrix[3 * channel]! * red + matrix[3 * channel + 1]! * green + matrix[3 * channel + 2]! * blue;
      data[at + channel] = display[Math.round(Math.min(1, Math.max(0, light)) * LIGHT_STEPS)]! * white + 0.5;
    }
  }
}
