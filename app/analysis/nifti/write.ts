import { gzipSync } from 'fflate';
import { added, scaled, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import type { Layout } from '../../volume/layout';
import { Unsuited } from '../task';

const [HEADER, DATA] = [348, 352];
const [SCANNER_COORDINATES, MILLIMETRES] = [1, 2];
/** How far, in steps, a slice may lie from where even steps would put it. */
const MOST_OFF = 0.1;

type Voxels = Uint8Array | Uint16Array | Float32Array;
const typeOf = (voxels: Voxels): number => ({ 1: 2, 2: 512, 4: 16 })[voxels.BYTES_PER_ELEMENT]!;

function stepOf({ positions }: Layout): Vector {
  const step = scaled(minus(positions.at(-1)!, positions[0]!), 1 / (positions.length - 1));
  const isOff = (position: Vector, i: number): boolean =>
    Math.hypot(...minus(position, added(positions[0]!, scaled(step, i)))) > MOST_OFF * Math.hypot(...step);
  if (positions.some(isOff))
    throw new Unsuited('The slices are unevenly spaced, which a NIfTI file cannot hold.');
  return step;
}

/** NIfTI-1, gzipped. Only its sform is given, since a qform cannot hold a tilted gantry. Columns run fastest, then rows. */
export function encodeNifti(layout: Layout, voxels: Voxels): Uint8Array {
  const { columns, rows, positions, across, down } = layout;
  if (Math.max(columns, rows, positions.length) >= 2 ** 15)
    throw new Unsuited('The series is too large for a NIfTI file.');
  const axes = [across, down, stepOf(layout), positions[0]!];
  const bytes = new Uint8Array(DATA + voxels.byteLength);
  const view = new DataView(bytes.buffer);
  const shorts = (at: number, values: number[]): void =>
    values.forEach((value, i) => view.setInt16(at + 2 * i, value, true));
  const floats = (at: number, values: number[]): void =>
    values.forEach((value, i) => view.setFloat32(at + 4 * i, value, true));
  view.setInt32(0, HEADER, true);
  shorts(40, [3, columns, rows, positions.length, 1, 1, 1, 1]);
  shorts(70, [typeOf(voxels), 8 * voxels.BYTES_PER_ELEMENT]);
  floats(76, [1, ...axes.slice(0, 3).map((axis) => Math.hypot(...axis)), 1, 1, 1, 1]);
  floats(108, [DATA, 1, 0]);
  view.setUint8(123, MILLIMETRES);
  shorts(254, [SCANNER_COORDINATES]);
  // NIfTI counts towards the right and the front.
  floats(
    280,
    [-1, -1, 1].flatMap((sign, row) => axes.map((axis) => sign * axis[row]!)),
  );
  bytes.set(new TextEncoder().encode('n+1'), 344);
  bytes.set(new Uint8Array(voxels.buffer, voxels.byteOffset, voxels.byteLength), DATA);
  return gzipSync(bytes, { mtime: 0 });
}
