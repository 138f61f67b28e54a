import type { Colour, Point, Shape } from '../../imaging/drawing';
import { added, scaled, type Vector } from '../../imaging/geometry';
import { heightOver, minus, toPlane, type ImagePlane } from '../../imaging/planes';

/** Open contours and points, which enclose nothing. */
export interface Strokes {
  /** A point is a line of one. */
  lines: readonly (readonly Vector[])[];
  /** In millimetres. They show through this, or through an image's own thickness if that is more. */
  thickness: number;
}

/** The stretches of a line that lie within `reach` of a plane. */
function stretchesNear(line: readonly Vector[], plane: ImagePlane, reach: number): Vector[][] {
  const heights = line.map((point) => heightOver(plane, point));
  const stretches: Vector[][] = Math.abs(heights[0]!) <= reach ? [[line[0]!]] : [];
  for (let i = 1; i < line.length; i++) {
    const [a, b] = [heights[i - 1]!, heights[i]!];
    if (Math.min(a, b) > reach || Math.max(a, b) < -reach) continue;
    const onFace = (height: number): Vector =>
      added(line[i - 1]!, scaled(minus(line[i]!, line[i - 1]!), (Math.sign(height) * reach - a) / (b - a)));
    if (Math.abs(a) > reach) stretches.push([onFace(a)]);
    stretches.at(-1)!.push(Math.abs(b) > reach ? onFace(b) : line[i]!);
  }
  return stretches;
}

/** In pixels. A shorter stretch, as of a line that pierces the image, could not be seen as a line. */
const SHORTEST = 2;
/** The radius in millimetres of the ring that lets a point be found. */
const RING = 3;

export function strokeShapes({ lines, thickness }: Strokes, plane: ImagePlane, colour: Colour): Shape[] {
  const onImage = ([x, y]: Point): boolean => x >= 0 && y >= 0 && x <= plane.columns && y <= plane.rows;
  const [wide, high] = [RING / Math.hypot(...plane.across), RING / Math.hypot(...plane.down)];
  return lines
    .flatMap((line) => stretchesNear(line, plane, Math.max(thickness, plane.thickness) / 2))
    .flatMap((stretch): Shape[] => {
      const points = stretch.map((point) => toPlane(plane, point));
      const [first, last] = [points[0]!, points.at(-1)!];
      if (points.some(([x, y]) => Math.hypot(x - first[0], y - first[1]) >= SHORTEST))
        return [{ kind: 'polyline', space: 'image', colour, points }];
      const at: Point = [(first[0] + last[0]) / 2, (first[1] + last[1]) / 2];
      const [x, y] = at;
      // prettier-ignore
      const ring = [[x - wide, y], [x + wide, y], [x, y - high], [x, y + high]] as const;
      const style = { space: 'image', colour } as const;
      return onImage(at)
        ? [
            { kind: 'point', ...style, at },
            { kind: 'ellipse', ...style, points: ring },
          ]
        : [];
    });
}
