import type { Point, Shape } from '../../imaging/drawing';
import { cornersOf } from '../../imaging/regions';
import type { Drawn, Graphic, ImageShape } from './kind';

export const line = (...points: Point[]): Shape => ({ kind: 'polyline', space: 'image', points });

export const closedLine = (points: readonly Point[]): Shape => line(...points, points[0]!);

export const twoLines = ({ points }: Drawn): Shape[] => [
  line(...points.slice(0, 2)),
  line(...points.slice(2)),
];

/** Between opposite corners. */
export function ellipseBetween([x1, y1]: Point, [x2, y2]: Point, aspectRatio: number): Shape {
  const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
  const [across, down]: [Point, Point][] = [
    [
      [x1, y],
      [x2, y],
    ],
    [
      [x, y1],
      [x, y2],
    ],
  ];
  const wide = Math.abs(x2 - x1) >= Math.abs(y2 - y1) * aspectRatio;
  return { kind: 'ellipse', space: 'image', points: wide ? [...across!, ...down!] : [...down!, ...across!] };
}

/** In columns. */
export const radiusOf = ([centre, edge]: readonly Point[], aspectRatio: number): number =>
  Math.hypot(edge![0] - centre![0], (edge![1] - centre![1]) * aspectRatio);

/** Around the first point and through the second. */
export function circle({ points }: Drawn, { aspectRatio }: ImageShape): Shape[] {
  const [[x, y], radius] = [points[0]!, radiusOf(points, aspectRatio)];
  const corner = (sign: number): Point => [x + sign * radius, y + (sign * radius) / aspectRatio];
  return [ellipseBetween(corner(-1), corner(1), aspectRatio)];
}

/** Of the rectangle between two opposite corners. */
export function sideMiddles({ points }: Drawn): Point[] {
  const corners = cornersOf(points[0]!, points[1]!);
  return corners.map(([x, y], i) => [(x + corners[(i + 1) % 4]![0]) / 2, (y + corners[(i + 1) % 4]![1]) / 2]);
}

export const lineGraphic = (points: readonly Point[]): Graphic => ({ type: 'POLYLINE', points });

export const loopGraphic = (points: readonly Point[]): Graphic => lineGraphic([...points, points[0]!]);

export const twoLineGraphics = ({ points }: Drawn): Graphic[] => [
  lineGraphic(points.slice(0, 2)),
  lineGraphic(points.slice(2)),
];
