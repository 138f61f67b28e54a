import type { Point } from '../../../imaging/drawing';
import { cornersOf, polygon } from '../../../imaging/regions';
import { defineKind, type Drawn } from '../kind';
import { closedLine, loopGraphic, sideMiddles } from '../outlines';

const corners = ({ points }: Drawn): readonly Point[] => cornersOf(points[0]!, points[1]!);

/** Given by opposite corners. */
export const rectangle = defineKind({
  name: 'rectangle',
  label: 'Rectangle',
  tool: { id: 'rectangleTool', order: 40, key: 'Shift+E' },
  pointCount: 2,
  outline: (drawn) => [closedLine(corners(drawn))],
  edgePoints: sideMiddles,
  figure: (drawn) => polygon(corners(drawn)),
  graphics: (drawn) => [loopGraphic(corners(drawn))],
});
