import { defineKind } from '../kind';
import { closedLine } from '../outlines';

export const shutterPolygon = defineKind({
  name: 'shutter-polygon',
  label: 'Polygonal shutter',
  tool: { id: 'polygonShutterTool', order: 160 },
  pointCount: 3,
  form: 'outline',
  outline: ({ points }) => [closedLine(points)],
  shutter: ({ points }) => ({
    kind: 'polygon',
    vertices: points.map(([x, y]) => [Math.floor(x), Math.floor(y)]),
  }),
});
