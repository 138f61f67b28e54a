import { dot, type Vector } from '../../imaging/geometry';
import { coverLine, type Solid } from './solid';

const MOST_CELLS = 2_000_000;
/** In millimetres. */
const [FINEST, COARSEST] = [0.4, 1];

/** A solid on a grid of cubes along the patient's axes, in memory that threads share. Rays read this. */
export interface Field {
  /** The centre of the first cell. */
  origin: Vector;
  pitch: number;
  counts: Vector;
  /** How far each cell is covered, up to 255. The outer cells are not. */
  cover: Uint8Array;
  /** The same blurred, whose slope is the surface's without the steps of its voxels. */
  blurred: Uint8Array;
}

/** The mean over `reach` cells to either side along one axis. It is rounded up, so that nothing thin is lost. */
function blur(values: Uint8Array, stride: number, count: number, reach: number): void {
  const [line, share] = [new Uint8Array(count + 2 * reach + 1), 1 / (2 * reach + 1)];
  for (let block = 0; block < values.length; block += stride * count)
    for (let start = block; start < block + stride; start++) {
      for (let i = 0; i < count; i++) line[i + reach] = values[start + i * stride]!;
      let sum = 0;
      for (let i = 0; i <= 2 * reach; i++) sum += line[i]!;
      for (let i = 0; i < count; i++) {
        values[start + i * stride] = sum * share + 0.9;
        sum += line[i + 2 * reach + 1]! - line[i]!;
      }
    }
}

/** A solid cannot be sent to another thread, so this pauses often, for a window to go on drawing. */
function* makeField(solid: Solid): Generator<void, Field> {
  const { low, high, normal, layers } = solid;
  const { floor, ceiling } = layers[layers.length >> 1]!;
  const sides = high.map((end, axis) => end - low[axis]!) as Vector;
  const pitch = Math.max(
    Math.cbrt(sides.reduce((size, side) => size * Math.max(side, Math.max(...sides) / 16), 1) / MOST_CELLS),
    Math.min(COARSEST, Math.max(FINEST, (ceiling - floor) / 3)),
  );
  const reaches = [0, 1, 2].map((axis) => {
    const along = Math.abs(dot(normal, [0, 0, 0].with(axis, 1) as Vector));
    return Math.min(6, Math.max(pitch < 1.5 ? 2 : 1, Math.round((0.6 * along * (ceiling - floor)) / pitch)));
  });
  const counts = sides.map((side, axis) => Math.ceil(side / pitch) + 2 * (reaches[axis]! + 2) + 1) as Vector;
  const origin = low.map((end, axis) => end - (reaches[axis]! + 2) * pitch) as Vector;
  const [across, down, deep] = counts;
  const cells = (): Uint8Array => new Uint8Array(new SharedArrayBuffer(across * down * deep));
  const [cover, blurred] = [cells(), cells()];
  for (let k = 0; k < deep; k++) {
    for (let j = 0, at = k * down * across; j < down; j++, at += across)
      coverLine(
        solid,
        [origin[0], origin[1] + j * pitch, origin[2] + k * pitch],
        [pitch, 0, 0],
        cover.subarray(at, at + across),
      );
    yield;
  }
  blurred.set(cover);
  for (const axis of [0, 1, 2, 0, 1, 2]) {
    blur(blurred, [1, across, across * down][axis]!, counts[axis]!, reaches[axis]!);
    yield;
  }
  return { origin, pitch, counts, cover, blurred };
}

const fields = new WeakMap<Solid, Field>();

export const knownField = (solid: Solid): Field | undefined => fields.get(solid);

/** `pause` is awaited between small pieces of the work. */
export async function fieldOf(solid: Solid, pause?: () => Promise<void> | void): Promise<Field> {
  for (const making = makeField(solid); !fields.has(solid); await pause?.()) {
    const { done, value } = making.next();
    if (done) fields.set(solid, value);
  }
  return fields.get(solid)!;
}
