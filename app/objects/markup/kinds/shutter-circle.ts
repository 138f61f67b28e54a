import { defineKind } from '../kind';
import { circle, radiusOf } from '../outlines';

export const shutterCircle = defineKind({
  name: 'shutter-circle',
  label: 'Circular shutter',
  tool: { id: 'circleShutterTool', order: 150 },
  pointCount: 2,
  form: 'centre and edge',
  outline: circle,
  shutter({ points }, aspectRatio) {
    const [x, y] = points[0]!;
    return {
      kind: 'circle',
      x: Math.floor(x),
      y: Math.floor(y),
      radius: Math.round(radiusOf(points, aspectRatio)),
    };
  },
});
