/** In the patient's coordinates (PS3.3 C.7.6.2.1.1): x to the left, y to the back, z to the head. */
export type Vector = [number, number, number];

/** ImageOrientationPatient: the direction along a row (rightwards), then down a column. */
export type Orientation = [number, number, number, number, number, number];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const scaled = (a: Vector, by: number): Vector => [a[0] * by, a[1] * by, a[2] * by];
export const added = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const unit = (a: Vector): Vector => scaled(a, 1 / Math.hypot(...a));

export const rowDirection = (o: Orientation): Vector => [o[0], o[1], o[2]];
export const columnDirection = (o: Orientation): Vector => [o[3], o[4], o[5]];
export const normalOf = (o: Orientation): Vector => unit(cross(rowDirection(o), columnDirection(o)));

export function toVector(values: readonly number[]): Vector | undefined {
  return values.length === 3 && values.every(Number.isFinite) ? (values as Vector) : undefined;
}

/** Undefined unless the values are two perpendicular unit vectors, allowing for rounding. */
export function toOrientation(values: readonly number[]): Orientation | undefined {
  if (values.length !== 6) return undefined;
  const [row, column] = [rowDirection(values as Orientation), columnDirection(values as Orientation)];
  const errors = [Math.hypot(...row) - 1, Math.hypot(...column) - 1, dot(row, column)];
  return errors.every((error) => Math.abs(error) < 0.05) ? (values as Orientation) : undefined;
}

export type Plane = 'Sagittal' | 'Coronal' | 'Axial';

export function nearestPlane(orientation: Orientation): Plane {
  const [x, y, z] = normalOf(orientation).map(Math.abs) as Vector;
  return z >= x && z >= y ? 'Axial' : y >= x ? 'Coronal' : 'Sagittal';
}

export const millimetres = (value: number): string => `${Number(value.toFixed(2))} mm`;
