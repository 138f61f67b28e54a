import { z } from 'zod';
import { added, dot, type Vector } from './geometry';
import type { ImagePlane } from './planes';

const Triple = z.tuple([z.number(), z.number(), z.number()]);

/** A rotation by its rows, and then a shift in millimetres. This is a stored format. */
export const Rigid = z.object({ rows: z.tuple([Triple, Triple, Triple]), shift: Triple });
export type Rigid = z.infer<typeof Rigid>;

// prettier-ignore
export const UNMOVED: Rigid = { rows: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], shift: [0, 0, 0] };

export const turnedBy = ({ rows }: Pick<Rigid, 'rows'>, way: Vector): Vector => [
  dot(rows[0], way),
  dot(rows[1], way),
  dot(rows[2], way),
];

export function moved(rigid: Rigid, point: Vector): Vector {
  const [x, y, z] = turnedBy(rigid, point);
  return [x + rigid.shift[0], y + rigid.shift[1], z + rigid.shift[2]];
}

export function inverted({ rows: [a, b, c], shift }: Rigid): Rigid {
  const rows: Rigid['rows'] = [
    [a[0], b[0], c[0]],
    [a[1], b[1], c[1]],
    [a[2], b[2], c[2]],
  ];
  return { rows, shift: turnedBy({ rows }, [-shift[0], -shift[1], -shift[2]]) };
}

/** The one, and then the other. */
export function chained(first: Rigid, then: Rigid): Rigid {
  const back = inverted(first);
  return {
    rows: then.rows.map((row) => turnedBy(back, row)) as Rigid['rows'],
    shift: moved(then, first.shift),
  };
}

export const shifted = ({ rows, shift }: Rigid, by: Vector): Rigid => ({ rows, shift: added(shift, by) });

export const movedPlane = (rigid: Rigid, plane: ImagePlane): ImagePlane => ({
  ...plane,
  corner: moved(rigid, plane.corner),
  across: turnedBy(rigid, plane.across),
  down: turnedBy(rigid, plane.down),
  normal: turnedBy(rigid, plane.normal),
});

/** Turns about `centre` by a vector whose length is the angle in radians, and then shifts. */
export function rigidAbout(centre: Vector, turn: Vector, by: Vector): Rigid {
  const angle = Math.hypot(...turn);
  const [x, y, z] = turn.map((part) => part / (angle || 1)) as Vector;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const k = 1 - cos;
  const rows: Rigid['rows'] = [
    [cos + x * x * k, x * y * k - z * sin, x * z * k + y * sin],
    [x * y * k + z * sin, cos + y * y * k, y * z * k - x * sin],
    [x * z * k - y * sin, y * z * k + x * sin, cos + z * z * k],
  ];
  const swung = turnedBy({ rows }, centre);
  return { rows, shift: centre.map((value, i) => value - swung[i]! + by[i]!) as Vector };
}

export const degreesOf = ({ rows }: Rigid): number =>
  (Math.acos(Math.max(-1, Math.min(1, (rows[0][0] + rows[1][1] + rows[2][2] - 1) / 2))) * 180) / Math.PI;

/** Sixteen numbers, by rows. */
export const matrixOf = ({ rows, shift }: Rigid): number[] => [
  ...rows.flatMap((row, i) => [...row, shift[i]!]),
  0,
  0,
  0,
  1,
];
