import type { Point } from '../../../imaging/drawing';
import { ellipseIn } from '../../../imaging/regions';
import { defineKind, type Drawn, type Graphic } from '../kind';
import { ellipseBetween, sideMiddles } from '../outlines';

function graphics({ points }: Drawn): Graphic[] {
  const [[left, top], [right, bottom]] = points as [Point, Point];
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  // prettier-ignore
  const [across, down]: [Point[], Point[]] = [[[left, y], [right, y]], [[x, top], [x, bottom]]];
  const wide = Math.abs(right - left) >= Math.abs(bottom - top);
  return [{ type: 'ELLIPSE', points: wide ? [...across, ...down] : [...down, ...across] }];
}

/** Given by opposite corners. */
export const ellipse = defineKind({
  name: 'ellipse',
  label: 'Ellipse',
  tool: { id: 'ellipseTool', order: 30, key: 'E' },
  pointCount: 2,
  outline: ({ points }, { aspectRatio }) => [ellipseBetween(points[0]!, points[1]!, aspectRatio)],
  edgePoints: sideMiddles,
  figure: ({ points }) => ellipseIn(points[0]!, points[1]!),
  graphics,
});
