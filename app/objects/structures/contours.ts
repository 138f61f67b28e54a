import { added, cross, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { SAME_HEIGHT, type Layer } from '../../volume/overlays/solid';

export type Contour = readonly Vector[];

/** Across a flat contour, and as long as its area. */
export function areaVector(contour: Contour): Vector {
  const ways = contour.map((point) => minus(point, contour[0]!));
  return scaled(ways.map((way, i) => cross(way, ways[(i + 1) % ways.length]!)).reduce(added), 0.5);
}

export const heightOf = (contour: Contour, normal: Vector): number =>
  contour.reduce((sum, point) => sum + dot(point, normal), 0) / contour.length;

/** A point is inside if an odd number of contours surround it, which makes holes of inner ones (PS3.3 C.8.8.6.3). */
function layerOf(contours: Contour[], normal: Vector, height: number): Layer {
  const u = unit(cross(normal, Math.abs(normal[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(normal, u);
  const flat = contours.map((contour) =>
    Float64Array.from(contour.flatMap((point) => [dot(point, u), dot(point, v)])),
  );
  return {
    height,
    contours,
    hull: contours.flat(),
    area: contours.reduce((most, contour) => Math.max(most, Math.hypot(...areaVector(contour))), 0),
    cover(start, step, from, to, out) {
      const [x, y] = [dot(start, u), dot(start, v)];
      const pace = Math.hypot(dot(step, u), dot(step, v));
      // A line along the normal stays on one point, which any direction will do for.
      const [dx, dy] = pace > 1e-9 ? [dot(step, u) / pace, dot(step, v) / pace] : [1, 0];
      const crossings: number[] = [];
      for (const points of flat)
        for (let i = 0, j = points.length - 2; i < points.length; j = i, i += 2) {
          const a = (points[j + 1]! - y) * dx - (points[j]! - x) * dy;
          const b = (points[i + 1]! - y) * dx - (points[i]! - x) * dy;
          if (a < 0 === b < 0) continue;
          const alongA = (points[j]! - x) * dx + (points[j + 1]! - y) * dy;
          const alongB = (points[i]! - x) * dx + (points[i + 1]! - y) * dy;
          crossings.push(alongA + ((alongB - alongA) * a) / (a - b));
        }
      crossings.sort((a, b) => a - b);
      for (let i = from, passed = 0; i < to; i++) {
        while (passed < crossings.length && crossings[passed]! <= i * pace) passed++;
        if (passed % 2 === 1) out[i] = 255;
      }
    },
  };
}

/** One for each height at which there are contours. */
export function layersOf(contours: readonly Contour[], normal: Vector): Layer[] {
  const levels: { height: number; contours: Contour[] }[] = [];
  const placed = contours.map((contour) => ({ contour, height: heightOf(contour, normal) }));
  for (const { contour, height } of placed.sort((a, b) => a.height - b.height)) {
    const last = levels.at(-1);
    if (last && height - last.height <= SAME_HEIGHT) last.contours.push(contour);
    else levels.push({ height, contours: [contour] });
  }
  return levels.map((level) => layerOf(level.contours, normal, level.height));
}
