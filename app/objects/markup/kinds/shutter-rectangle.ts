import type { Point } from '../../../imaging/drawing';
import { cornersOf } from '../../../imaging/regions';
import { defineKind } from '../kind';
import { closedLine } from '../outlines';

export const shutterRectangle = defineKind({
  name: 'shutter-rectangle',
  label: 'Rectangular shutter',
  tool: { id: 'rectangleShutterTool', order: 140 },
  pointCount: 2,
  outline: ({ points }) => [closedLine(cornersOf(points[0]!, points[1]!))],
  shutter({ points }) {
    const [a, b] = points as [Point, Point];
    const [left, top] = [Math.round(Math.min(a[0], b[0])), Math.round(Math.min(a[1], b[1]))];
    return {
      kind: 'rectangle',
      left,
      top,
      right: Math.max(left, Math.round(Math.max(a[0], b[0])) - 1),
      bottom: Math.max(top, Math.round(Math.max(a[1], b[1])) - 1),
    };
  },
});
