import { z } from 'zod';
import { mapped } from '../base/work';
import type { Frame } from '../imaging/frame';
import { added, cross, dot, scaled, unit, type Orientation, type Vector } from '../imaging/geometry';
import { directionLetters } from '../imaging/orientation';
import type { FramePlacement } from '../imaging/placement';
import { minus, planeOf } from '../imaging/planes';
import { MAX_SIDE, Millimetres, PointInPatient, Side, tidy, VolumeName, type Derivation } from './derivation';
import { derivedFrame } from './derived-frame';
import { finestOf, type Layout } from './layout';
import { lengthOf, smoothed, stationsAlong, type Station } from './path';
import { coarsenessOf, orientationAcross, rotated, withSlabName } from './planes';
import { flatSheet, project, Slab, type Sheet } from './sheet';

export const MAX_PATH_POINTS = 200;
/** Scrolling turns the surface about its path, so many steps to the whole turn. */
export const TURNS = 72;

const AlongPath = z.object({
  volume: VolumeName,
  path: z
    .array(PointInPatient)
    .max(MAX_PATH_POINTS)
    .refine((points) => lengthOf(points) >= 0.1),
  /** The normal of the plane on which the path was begun. */
  reference: PointInPatient,
  spacing: Millimetres,
  /** In pixels, across the path. */
  width: Side,
  slab: Slab.optional(),
});
type AlongPath = z.infer<typeof AlongPath>;

/** The surface through a path, laid out straight. */
export const Curved = AlongPath.extend({ kind: z.literal('curved') });
export type Curved = z.infer<typeof Curved>;

/** Planes across a path, one for each row or column of the curved reformat. */
export const Sections = AlongPath.extend({ kind: z.literal('sections') });
export type Sections = z.infer<typeof Sections>;

const chordOf = (path: readonly Vector[]): Vector => minus(path.at(-1)!, path[0]!);
const axisOf = (vector: Vector): number => vector.map(Math.abs).indexOf(Math.max(...vector.map(Math.abs)));
/** Images run to the patient's left, back or feet. */
const runsForwards = (vector: Vector): boolean =>
  vector[axisOf(vector)]! * (axisOf(vector) === 2 ? -1 : 1) >= 0;

/** A path from head to feet stands upright, and any other lies across the image. */
export const isUpright = ({ path }: Pick<AlongPath, 'path'>): boolean => axisOf(chordOf(path)) === 2;

const rounded = (vector: Vector, digits: number): Vector =>
  vector.map((value) => Number(value.toFixed(digits)) || 0) as Vector;

/** A path as a recipe holds it. The sides come out as on a standard plane, from whichever end it was drawn. */
export const asLaidOut = (points: readonly Vector[]): Vector[] =>
  (runsForwards(chordOf(points)) ? points : points.toReversed()).map((point) => rounded(point, 3));

/** The millimetres between a path's cross-sections, and between their pixels. */
export const pitchAlong = (layout: Layout, path: readonly Vector[], width = 0): number =>
  tidy(Math.max(finestOf(layout), Math.max(width, lengthOf(smoothed(path))) / (MAX_SIDE - 2)));

/** `width` is in millimetres. */
export function alongPath(
  volume: VolumeName,
  layout: Layout,
  points: readonly Vector[],
  normal: Vector,
  width: number,
): AlongPath {
  const path = asLaidOut(points);
  const spacing = pitchAlong(layout, path, width);
  const reference = rounded(scaled(normal, runsForwards(normal) ? 1 : -1), 7);
  return { volume, path, reference, spacing, width: 2 * Math.round(width / spacing / 2) + 1 };
}

const known = new WeakMap<AlongPath, Station[]>();

export function stationsOf(recipe: AlongPath): Station[] {
  if (!known.has(recipe))
    known.set(recipe, stationsAlong(recipe.path, recipe.reference, recipe.spacing, MAX_SIDE));
  return known.get(recipe)!;
}

const acrossAt = ({ tangent, across }: Station, turn: number): Vector =>
  rotated(across, tangent, (2 * Math.PI * turn) / TURNS);

function curvedPlacement(recipe: Curved): FramePlacement {
  const { width, spacing, slab } = recipe;
  const { length } = stationsOf(recipe);
  const [columns, rows] = isUpright(recipe) ? [width, length] : [length, width];
  return { columns, rows, spacing: [spacing, spacing], thickness: slab?.thickness };
}

export function curvedSheet(recipe: Curved, turn: number): Sheet {
  const stations = stationsOf(recipe);
  const { columns, rows } = curvedPlacement(recipe);
  return {
    columns,
    rows,
    byColumn: !isUpright(recipe),
    lineAt(index) {
      const station = stations[index]!;
      const across = acrossAt(station, turn);
      const step = scaled(across, recipe.spacing);
      const start = added(station.point, scaled(step, -(recipe.width - 1) / 2));
      return { start, step, normal: cross(station.tangent, across) };
    },
  };
}

/** An edge gets letters only if they hold all along it: the path must never turn back, nor the surface twist far. */
function lettersOf(recipe: Curved, turn: number, quadruped: boolean | undefined): [string, string] {
  const stations = stationsOf(recipe);
  const steady = (directions: Vector[], leastCosine: number): string => {
    const mean = unit(directions.reduce(added));
    return directions.every((one) => dot(one, mean) > leastCosine) ? directionLetters(mean, quadruped) : '';
  };
  const along = steady(
    stations.map(({ tangent }) => tangent),
    -0.01,
  );
  const across = steady(
    stations.map((station) => acrossAt(station, turn)),
    Math.SQRT1_2,
  );
  return isUpright(recipe) ? [across, along] : [along, across];
}

export const curved: Derivation<Curved> = {
  title: ({ slab }) => withSlabName('Curved', slab),
  place: (recipe) => new Array<FramePlacement>(TURNS).fill(curvedPlacement(recipe)),
  valuesIn: (recipe) => curvedPlacement(recipe).columns * curvedPlacement(recipe).rows,
  coarsenessFor: (recipe, layout, points) =>
    coarsenessOf(layout, curvedSheet(recipe, 0), recipe.slab, points),
  draw: (recipe, volume, index, coarseness) =>
    mapped(project(volume, curvedSheet(recipe, index), recipe.slab, coarseness), (values): Frame => {
      const frame = derivedFrame(volume, { placement: curvedPlacement(recipe), index, count: TURNS }, values);
      return {
        ...frame,
        scale: { ...frame.scale!, calibration: 'curved' },
        patientOrientation: lettersOf(recipe, index, frame.quadruped),
        view: `Turned ${(360 * index) / TURNS}° about the path`,
      };
    }),
};

/** All sections hang alike: in the way that brings the middle one nearest to a standard plane. */
function sectionPlacements(recipe: Sections): FramePlacement[] {
  const { spacing, width, slab } = recipe;
  const stations = stationsOf(recipe);
  const waysAt = ({ tangent, across }: Station): Orientation[] =>
    [across, cross(tangent, across)].flatMap((axis) =>
      [1, -1].flatMap((sign) =>
        [1, -1].map((side): Orientation => [...scaled(axis, sign), ...scaled(cross(tangent, axis), side)]),
      ),
    );
  const middle = stations[stations.length >> 1]!;
  const standard = orientationAcross(middle.tangent);
  const likeness = waysAt(middle).map((way) => way.reduce((sum, value, i) => sum + value * standard[i]!, 0));
  const best = likeness.indexOf(Math.max(...likeness));
  return stations.map((station) => {
    const orientation = waysAt(station)[best]!;
    const diagonal = added(orientation.slice(0, 3) as Vector, orientation.slice(3) as Vector);
    const position = added(station.point, scaled(diagonal, (-(width - 1) / 2) * spacing));
    return {
      columns: width,
      rows: width,
      position,
      orientation,
      spacing: [spacing, spacing],
      thickness: slab?.thickness,
    };
  });
}

const placed = new WeakMap<Sections, FramePlacement[]>();

export const sections: Derivation<Sections> = {
  title: ({ slab }) => withSlabName('Cross-section', slab),
  place(recipe) {
    if (!placed.has(recipe)) placed.set(recipe, sectionPlacements(recipe));
    return placed.get(recipe)!;
  },
  valuesIn: ({ width }) => width * width,
  coarsenessFor: (recipe, layout, points) =>
    coarsenessOf(layout, flatSheet(planeOf(sections.place(recipe)[0]!)!), recipe.slab, points),
  draw(recipe, volume, index, coarseness) {
    const placements = sections.place(recipe);
    const placement = placements[index]!;
    return mapped(project(volume, flatSheet(planeOf(placement)!), recipe.slab, coarseness), (values) => ({
      ...derivedFrame(volume, { placement, index, count: placements.length }, values),
      sliceLocation: undefined,
      view: `${(index * recipe.spacing).toFixed(1)} mm along the path`,
    }));
  },
};
