import type { Ellipse, Point, Shape } from './drawing';
import { added, cross, dot, scaled, unit, type Vector } from './geometry';
import { heightOver, minus, toPlane, type ImagePlane } from './planes';

/** The part of the patient that an image shows: its plane, and how far it reaches to either side. */
export interface Section {
  plane: ImagePlane;
  /** In millimetres, against the plane's normal and along it. */
  reach: [number, number];
}

/** Positions closer than this, in millimetres, are the same. */
const SAME = 0.02;

export function holds({ plane, reach }: Section, point: Vector): boolean {
  const height = heightOver(plane, point);
  return height >= -reach[0] - SAME && height <= reach[1] + SAME;
}

export const meanOf = (points: readonly Vector[]): Vector => scaled(points.reduce(added), 1 / points.length);

/** The stretches of a path that lie in a section. One that only passes through is a dot. */
export function pathIn({ plane, reach }: Section, path: readonly Vector[]): Shape[] {
  const [low, high] = [-reach[0] - SAME, reach[1] + SAME];
  const runs: Point[][] = [];
  let isOpen = false;
  for (let i = 1; i < path.length; i++) {
    const [from, to] = [path[i - 1]!, path[i]!];
    const [a, b] = [heightOver(plane, from), heightOver(plane, to)];
    if (Math.max(a, b) < low || Math.min(a, b) > high) continue;
    const endAt = (height: number, whole: number): Point => {
      const held = Math.max(low, Math.min(high, height));
      return toPlane(
        plane,
        added(from, scaled(minus(to, from), held === height ? whole : (held - a) / (b - a))),
      );
    };
    const [start, end] = [endAt(a, 0), endAt(b, 1)];
    if (isOpen) runs.at(-1)!.push(end);
    else runs.push([start, end]);
    isOpen = b >= low && b <= high;
  }
  return runs.map((points) =>
    points.every(([x, y]) => Math.hypot(x - points[0]![0], y - points[0]![1]) < 1)
      ? { kind: 'point', space: 'image', at: points[0]! }
      : { kind: 'polyline', space: 'image', points },
  );
}

/**
 * Where a section cuts the ellipsoid with these half axes. A `slab` shows the widest cut that it holds, and so does a
 * slice that holds the centre of one too small to reach its plane.
 */
export function ellipsoidIn(
  section: Section & { slab?: unknown },
  centre: Vector,
  axes: readonly [Vector, Vector, Vector],
): Ellipse | undefined {
  const { plane, reach, slab } = section;
  // In the space where the ellipsoid is the unit sphere, the cut is a circle across this normal.
  const normal = axes.map((axis) => dot(axis, plane.normal)) as Vector;
  const [extent, height] = [Math.hypot(...normal), heightOver(plane, centre)];
  const isThick = slab || (Math.abs(height) >= extent && holds(section, centre));
  const off = isThick ? height - Math.max(-reach[0], Math.min(reach[1], height)) : height;
  if (!(Math.abs(off) < extent)) return undefined;
  const [along, towards] = [-off / extent, unit(normal)];
  const first = unit(cross(towards, Math.abs(towards[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const radius = Math.sqrt(1 - along ** 2);
  const end = (direction: Vector, way: number): Point => {
    const onSphere = added(scaled(towards, along), scaled(direction, way * radius));
    return toPlane(plane, axes.map((axis, i) => scaled(axis, onSphere[i]!)).reduce(added, centre));
  };
  const second = cross(towards, first);
  return {
    kind: 'ellipse',
    space: 'image',
    points: [end(first, -1), end(first, 1), end(second, -1), end(second, 1)],
  };
}

/** A shape of one image on another. */
export function movedShape(shape: Shape, move: (point: Point) => Point): Shape {
  if (shape.kind === 'point') return { ...shape, at: move(shape.at) };
  if (shape.kind !== 'text') return { ...shape, points: shape.points.map(move) } as Shape;
  const { anchor } = shape;
  return {
    ...shape,
    anchor: anchor && { ...anchor, at: move(anchor.at), clearOf: anchor.clearOf?.map(move) },
  };
}
