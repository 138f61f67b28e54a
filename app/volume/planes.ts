import { z } from 'zod';
import { mapped } from '../base/work';
import {
  added,
  columnDirection,
  cross,
  dot,
  nearestPlane,
  normalOf,
  rowDirection,
  scaled,
  toOrientation,
  unit,
  type Orientation,
  type Plane,
  type Vector,
} from '../imaging/geometry';
import type { FramePlacement } from '../imaging/placement';
import { minus, planeOf } from '../imaging/planes';
import {
  MAX_SIDE,
  MAX_VIEWS,
  Millimetres,
  PointInPatient,
  Side,
  tidied,
  tidy,
  VolumeName,
  type Derivation,
} from './derivation';
import { blankFrame, derivedFrame, type ViewOfVolume } from './derived-frame';
import { extentAlong, voxelAlong, type Layout } from './layout';
import { costOf, flatSheet, project, Slab, slabNames, type Sheet } from './sheet';
import type { Volume } from './volume';

const Cosine = z.number();
export const Directions = z
  .tuple([Cosine, Cosine, Cosine, Cosine, Cosine, Cosine])
  .refine((values) => toOrientation(values) !== undefined);

/** Parallel planes. The grid is spelt out, so that what is drawn on it stays put when more slices arrive. */
export const Planes = z.object({
  kind: z.literal('planes'),
  volume: VolumeName,
  /** The centre of the first pixel of the first plane. */
  origin: PointInPatient,
  orientation: Directions,
  spacing: Millimetres,
  columns: Side,
  rows: Side,
  /** From one plane to the next, along the normal. */
  step: z.number().refine((step) => Math.abs(step) >= 1e-4),
  count: z.int().min(1).max(MAX_VIEWS),
  slab: Slab.optional(),
});
export type Planes = z.infer<typeof Planes>;

/** As radiologists hang them: the patient's left on the right, the head or the front on top, the face to the left. */
export const standardOrientations: Record<Plane, Orientation> = {
  Axial: [1, 0, 0, 0, 1, 0],
  Coronal: [1, 0, 0, 0, 0, -1],
  Sagittal: [0, 1, 0, 0, 0, -1],
};

/** Anticlockwise, seen from where the unit `axis` points. */
export function rotated(vector: Vector, axis: Vector, radians: number): Vector {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  const along = scaled(axis, dot(axis, vector) * (1 - cos));
  return added(added(scaled(vector, cos), scaled(cross(axis, vector), sin)), along);
}

/** Exactly perpendicular unit directions, however often they have been rounded. */
export function squared(row: Vector, column: Vector): Orientation {
  const across = unit(row);
  return [...across, ...unit(minus(column, scaled(across, dot(across, column))))];
}

export const rotatedOrientation = (orientation: Orientation, axis: Vector, radians: number): Orientation =>
  squared(
    rotated(rowDirection(orientation), axis, radians),
    rotated(columnDirection(orientation), axis, radians),
  );

/** The plane across `normal`, turned as little as can be from the nearest standard one. */
export function orientationAcross(normal: Vector): Orientation {
  const [x, y, z] = normal.map(Math.abs) as Vector;
  const standard = standardOrientations[z >= x && z >= y ? 'Axial' : y >= x ? 'Coronal' : 'Sagittal'];
  const from = normalOf(standard);
  const to = scaled(unit(normal), Math.sign(dot(from, normal)));
  const axis = cross(from, to);
  const sin = Math.hypot(...axis);
  return sin < 1e-9 ? standard : rotatedOrientation(standard, unit(axis), Math.atan2(sin, dot(from, to)));
}

export interface PlaneChoices {
  /** A point that one of the planes holds. Without it, they meet the voxels' centres where they can. */
  through?: Vector | undefined;
  /** Millimetres between planes, and between pixels. Each defaults to what loses no voxel. */
  step?: number | undefined;
  spacing?: number | undefined;
  slab?: Slab | undefined;
}

/** Planes that cover the whole volume. Axial ones run from the head down. */
export function planesThrough(
  volume: VolumeName,
  layout: Layout,
  directions: Orientation,
  { through, slab, ...chosen }: PlaneChoices = {},
): Planes {
  const orientation = tidied(squared(rowDirection(directions), columnDirection(directions)));
  const [across, down, normal] = [
    rowDirection(orientation),
    columnDirection(orientation),
    normalOf(orientation),
  ];
  const [width, height, depth] = [across, down, normal].map((axis) => {
    const [low, high] = extentAlong(layout, axis);
    return high - low;
  }) as Vector;
  const acquired = Math.abs(dot(normal, layout.normal)) > 0.99999;
  const finest = Math.min(
    Math.hypot(...layout.across),
    Math.hypot(...layout.down),
    acquired ? Infinity : layout.gap,
  );
  const spacing = tidy(Math.max(chosen.spacing ?? finest, Math.max(width, height) / (MAX_SIDE - 2)));
  const pace = tidy(Math.max(chosen.step ?? voxelAlong(layout, normal), depth / (MAX_VIEWS - 3)));
  const first = layout.positions[0]!;
  const lattice = (
    axis: Vector,
    pitch: number,
    anchor: Vector,
    held = false,
  ): [start: number, count: number] => {
    const at = dot(anchor, axis);
    // A last point half a pitch out would fall on the very edge of the voxels.
    const inside = Math.min(0.49, (voxelAlong(layout, axis) * 0.49) / pitch);
    const [low, high] = extentAlong(layout, axis).map((end) => (end - at) / pitch) as [number, number];
    let [from, to] = [Math.ceil(low - inside), Math.floor(high + inside)];
    if (held && from < MAX_VIEWS / 2 && to > -MAX_VIEWS / 2)
      [from, to] = [Math.min(from, 0), Math.max(to, 0)];
    return [at + from * pitch, Math.min(MAX_VIEWS, Math.max(1, to - from + 1))];
  };
  const forwards = scaled(normal, nearestPlane(orientation) === 'Axial' && normal[2] > 0 ? -1 : 1);
  const [[x, columns], [y, rows]] = [lattice(across, spacing, first), lattice(down, spacing, first)];
  const [z, count] = lattice(forwards, pace, through ?? first, through !== undefined);
  const origin = tidied(added(added(scaled(across, x), scaled(down, y)), scaled(forwards, z)));
  const step = pace * Math.sign(dot(forwards, normal));
  return { kind: 'planes', volume, origin, orientation, spacing, columns, rows, step, count, slab };
}

/** The plane nearest to a point, counted from 0. */
export function planeNear({ origin, orientation, step, count }: Planes, point: Vector): number {
  const index = Math.round(dot(minus(point, origin), normalOf(orientation)) / step);
  return Math.min(count - 1, Math.max(0, index));
}

export function placementAt(
  recipe: Planes,
  index: number,
  normal = normalOf(recipe.orientation),
): FramePlacement {
  const { origin, orientation, spacing, columns, rows, step, slab } = recipe;
  const position = added(origin, scaled(normal, index * step));
  return { columns, rows, position, orientation, spacing: [spacing, spacing], thickness: slab?.thickness };
}

export const sheetAt = (recipe: Planes, index: number): Sheet =>
  flatSheet(planeOf(placementAt(recipe, index))!);

/** A draft is coarser in two directions, or with a slab in three. */
export const coarsenessOf = (layout: Layout, sheet: Sheet, slab: Slab | undefined, points: number): number =>
  Math.max(1, Math.ceil((costOf(layout, sheet, slab) / points) ** (slab ? 1 / 3 : 1 / 2)));

export const withSlabName = (title: string, slab: Slab | undefined): string =>
  slab ? `${title} ${slabNames[slab.mode]}${slab.removed?.length ? ', edited' : ''}` : title;

function isOutgrown({ origin, orientation, spacing, columns, rows }: Planes, layout: Layout): boolean {
  const spills = (axis: Vector, count: number): boolean => {
    const [low, high] = extentAlong(layout, axis).map((end) => (end - dot(origin, axis)) / spacing);
    return low! < -1 || high! > count;
  };
  return spills(rowDirection(orientation), columns) || spills(columnDirection(orientation), rows);
}

const viewOf = (recipe: Planes, { layout }: Volume, index: number): ViewOfVolume => ({
  placement: placementAt(recipe, index),
  index,
  count: recipe.count,
  outgrown: isOutgrown(recipe, layout),
});

export const planes: Derivation<Planes> = {
  title({ orientation, slab }) {
    const name = nearestPlane(orientation);
    const straight = Math.max(...normalOf(orientation).map(Math.abs)) > 0.999999;
    return withSlabName(straight ? name : `Oblique ${name.toLowerCase()}`, slab);
  },
  place(recipe) {
    const normal = normalOf(recipe.orientation);
    return Array.from({ length: recipe.count }, (_, index) => placementAt(recipe, index, normal));
  },
  valuesIn: ({ columns, rows }) => columns * rows,
  coarsenessFor: (recipe, layout, points) => coarsenessOf(layout, sheetAt(recipe, 0), recipe.slab, points),
  draw: (recipe, volume, index, coarseness) =>
    mapped(project(volume, sheetAt(recipe, index), recipe.slab, coarseness), (values) =>
      derivedFrame(volume, viewOf(recipe, volume, index), values),
    ),
  blank: (recipe, volume, index) => ({
    ...blankFrame(volume, viewOf(recipe, volume, index)),
    blank: recipe.slab ? 'coarse' : 'full',
  }),
};
