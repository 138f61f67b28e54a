import { added, cross, dot, scaled, type Vector } from '../imaging/geometry';
import { heightOver, minus, type ImagePlane } from '../imaging/planes';

/** Within about a degree. */
export const areParallel = (a: ImagePlane, b: ImagePlane): boolean =>
  Math.abs(dot(a.normal, b.normal)) > 0.9998;

/** The point of `plane` that lies on two others, or that is nearest to `near` where fewer settle it. */
export function meetingPoint(plane: ImagePlane, others: readonly ImagePlane[], near: Vector): Vector {
  const start = added(near, scaled(plane.normal, -heightOver(plane, near)));
  const [first, second] = others;
  if (!first) return start;
  const onto = (point: Vector, target: ImagePlane, way: Vector): Vector => {
    const pace = dot(way, target.normal);
    return Math.abs(pace) < 1e-4 ? point : minus(point, scaled(way, heightOver(target, point) / pace));
  };
  const line = cross(plane.normal, first.normal);
  const onLine = onto(start, first, cross(line, plane.normal));
  return second ? onto(onLine, second, line) : onLine;
}

/** The turn about a unit `axis`, in radians, that takes one direction in its plane to another. */
export const angleAbout = (axis: Vector, from: Vector, to: Vector): number =>
  Math.atan2(dot(cross(from, to), axis), dot(from, to));
