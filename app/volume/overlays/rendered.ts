import type { Work } from '../../base/work';
import type { Colour } from '../../imaging/drawing';
import {
  added,
  columnDirection,
  dot,
  normalOf,
  rowDirection,
  scaled,
  type Vector,
} from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import type { Tint } from '../../imaging/tint';
import { finestOf } from '../layout';
import type { Field } from './field';
import type { Volume } from '../volume';
import { blocksOf } from '../rendering/blocks';
import { openBlocks, Rays } from '../rendering/rays';
import { orientationAt, stepOf, type Rendering } from '../rendering/rendering';
import { tableOf } from '../rendering/transfer';

/** The opacity of a part that is in plain sight, of one that is hidden, and of any on a MIP. */
const [SEEN, HIDDEN, ON_MIP] = [0.95, 0.4, 0.6];
/** That of a part around another, as a share of these. */
const AROUND = 0.35;
/** In cells. */
const STEP = 0.7;

export interface ColouredField {
  field: Field;
  colour: Colour;
}

const farCorner = ({ origin, pitch, counts }: Field): Vector =>
  origin.map((at, axis) => at + pitch * (counts[axis]! - 1)) as Vector;

const encloses = (outer: Field, inner: Field): boolean =>
  outer.origin.every(
    (at, axis) => at < inner.origin[axis]! && farCorner(outer)[axis]! > farCorner(inner)[axis]!,
  );

/** Finds where parallel rays first meet one part. */
class Surface {
  /** Of the last ray that met it: millimetres from the ray's point, and the cosine between it and the surface. */
  depth = 0;
  facing = 0;

  constructor(
    private readonly field: Field,
    private readonly direction: Vector,
    readonly colour: Colour,
    readonly opacity: number,
  ) {}

  meets(point: Vector): boolean {
    const { origin, pitch, counts, cover, blurred } = this.field;
    const { direction } = this;
    let from = -Infinity;
    let to = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const at = (point[axis]! - origin[axis]!) / pitch;
      const pace = direction[axis]! || 1e-12;
      const near = (1.01 - at) / pace;
      const far = (counts[axis]! - 2.01 - at) / pace;
      from = Math.max(from, Math.min(near, far));
      to = Math.min(to, Math.max(near, far));
    }
    let before = 0;
    for (let t = from; t < to; t += STEP) {
      const x = (point[0] - origin[0]) / pitch + t * direction[0];
      const y = (point[1] - origin[1]) / pitch + t * direction[1];
      const z = (point[2] - origin[2]) / pitch + t * direction[2];
      if (blurred[((z | 0) * counts[1] + (y | 0)) * counts[0] + (x | 0)] === 0) {
        [before, t] = [0, t + STEP];
        continue;
      }
      // The blur rounds the voxels' corners, and the cover keeps what is thin.
      const value = 0.6 * this.read(cover, x, y, z) + 0.4 * this.read(blurred, x, y, z);
      if (value < 127) {
        before = value;
        continue;
      }
      const back = Math.min(t - from, (STEP * (value - 127)) / (value - before));
      this.depth = (t - back) * pitch;
      this.face(x - back * direction[0], y - back * direction[1], z - back * direction[2]);
      return true;
    }
    return false;
  }

  private face(x: number, y: number, z: number): void {
    const { blurred } = this.field;
    const slope: Vector = [
      this.read(blurred, x + 1, y, z) - this.read(blurred, x - 1, y, z),
      this.read(blurred, x, y + 1, z) - this.read(blurred, x, y - 1, z),
      this.read(blurred, x, y, z + 1) - this.read(blurred, x, y, z - 1),
    ];
    const size = Math.sqrt(dot(slope, slope));
    this.facing = size > 0 ? Math.abs(dot(slope, this.direction)) / size : 0.8;
  }

  private read(values: Uint8Array, x: number, y: number, z: number): number {
    const across = this.field.counts[0];
    const layer = across * this.field.counts[1];
    const u = x - (x | 0);
    const v = y - (y | 0);
    let value = 0;
    for (let k = 0, at = (z | 0) * layer + (y | 0) * across + (x | 0); k < 2; k++, at += layer) {
      const upper = values[at]! + (values[at + 1]! - values[at]!) * u;
      const lower = values[at + across]! + (values[at + across + 1]! - values[at + across]!) * u;
      value += (upper + (lower - upper) * v) * (k ? z - (z | 0) : 1 - z + (z | 0));
    }
    return value;
  }
}

type Area = Record<'left' | 'top' | 'columns' | 'rows', number>;

/** The pixels that the parts may cover. */
function areaOf(recipe: Rendering, index: number, parts: readonly ColouredField[]): Area {
  const { centre, size, spacing } = recipe;
  const orientation = orientationAt(recipe, index);
  const corners = parts.flatMap(({ field }) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
      minus(
        field.origin.map((low, axis) => ((corner >> axis) & 1 ? farCorner(field)[axis]! : low)) as Vector,
        centre,
      ),
    ),
  );
  const span = (axis: Vector): [first: number, count: number] => {
    const all = corners.map((corner) => Math.min(size, Math.max(0, size / 2 + dot(corner, axis) / spacing)));
    return [Math.floor(Math.min(...all)), Math.ceil(Math.max(...all)) - Math.floor(Math.min(...all))];
  };
  const [[left, columns], [top, rows]] = [
    span(rowDirection(orientation)),
    span(columnDirection(orientation)),
  ];
  return { left, top, columns, rows };
}

/** The `coarseness` at which `castParts` follows no more than so many rays. */
export function coarsenessOfParts(
  recipe: Rendering,
  index: number,
  parts: readonly ColouredField[],
  rays: number,
): number {
  const { columns, rows } = areaOf(recipe, index, parts);
  return Math.max(1, Math.ceil(Math.sqrt((columns * rows) / rays)));
}

/** `values` has `across` rays a line, one for every so many pixels, with each colour multiplied by its opacity. */
function tintOf(values: Float32Array, across: number, every: number, area: Area, size: number): Tint {
  const tint = new Uint8ClampedArray(4 * size * size);
  for (let y = 0; y < area.rows; y++)
    for (let x = 0; x < area.columns; x++) {
      const from = 4 * (Math.round(y / every) * across + Math.round(x / every));
      const opacity = values[from + 3]!;
      if (opacity === 0) continue;
      const to = 4 * ((area.top + y) * size + area.left + x);
      for (let c = 0; c < 3; c++) tint[to + c] = values[from + c]! / opacity;
      tint[to + 3] = 255 * opacity;
    }
  return tint;
}

/**
 * The surfaces of one part or more, to lay over a rendering. They are lit as it is, and are faint where it hides them.
 * Cuts and cropping take away what hides a part, and never the part.
 */
export function castParts(
  recipe: Rendering,
  volume: Volume,
  index: number,
  parts: readonly ColouredField[],
  coarseness = 1,
): Work<Tint> {
  const { centre, size, spacing, transfer, crop } = recipe;
  const orientation = orientationAt(recipe, index);
  const [direction, area] = [normalOf(orientation), areaOf(recipe, index, parts)];
  const surfaces = parts.map(({ field, colour }) => {
    const isAround = parts.some((other) => encloses(field, other.field));
    return new Surface(field, direction, colour, isAround ? AROUND : 1);
  });
  const step = stepOf(recipe, volume.layout, direction) * (coarseness > 1 ? 4 : 1);
  // The blurred edge of what a part was drawn on must not hide it.
  const edge = 2.5 * Math.max(finestOf(volume.layout), Math.min(volume.layout.gap, 2));
  const table = transfer && tableOf(transfer, volume, step);
  const rays = table && new Rays(volume, blocksOf(volume), direction, step, crop);
  const open = table && openBlocks(blocksOf(volume), table);
  const opacityOf = (point: Vector, depth: number): number => {
    if (!rays) return ON_MIP;
    const clear = rays.aim(...point) ? rays.clearness(table, open!, (depth - edge) / step) : 1;
    return HIDDEN + (SEEN - HIDDEN) * clear;
  };

  const [across, lines] = [Math.ceil(area.columns / coarseness) + 1, Math.ceil(area.rows / coarseness) + 1];
  const along = (axis: Vector, first: number, n: number): Vector =>
    scaled(axis, (first + n * coarseness + 0.5 - size / 2) * spacing);
  const drawLine = (y: number, out: Float32Array): void => {
    out.fill(0, 4 * y * across, 4 * (y + 1) * across);
    const start = added(centre, along(columnDirection(orientation), area.top, y));
    for (let x = 0, at = 4 * y * across; x < across; x++, at += 4) {
      const point = added(start, along(rowDirection(orientation), area.left, x));
      const met = surfaces.filter((surface) => surface.meets(point)).sort((a, b) => a.depth - b.depth);
      for (const { depth, facing, colour, opacity } of met) {
        const weight = (1 - out[at + 3]!) * opacity * opacityOf(point, depth);
        for (let c = 0; c < 3; c++)
          out[at + c]! += (colour[c]! * (0.3 + 0.7 * facing) + 45 * facing ** 24) * weight;
        out[at + 3]! += weight;
      }
    }
  };
  return {
    lines,
    size: 4 * across * lines,
    drawLine,
    result: (out) => tintOf(out, across, coarseness, area, size),
  };
}
