import { dot, type Vector } from '../../imaging/geometry';

/** A rotation by its rows, and then a shift in millimetres. */
export interface Rigid {
  rows: [Vector, Vector, Vector];
  shift: Vector;
}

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
