import type { Point } from '../../../imaging/drawing';
import { defineKind } from '../kind';
import { measureSphere } from '../measure-pet';
import { circle, radiusOf } from '../outlines';

/** It is measured in three dimensions, on a PET. */
export const sphere = defineKind({
  name: 'sphere',
  label: 'SUV sphere',
  tool: { id: 'sphereTool', order: 70, key: 'Shift+S' },
  pointCount: 2,
  form: 'centre and edge',
  pet: 'required',
  isSolid: true,
  outline: circle,
  edgePoints({ points }) {
    const [[x, y], radius] = [points[0]!, radiusOf(points, 1)];
    return [-radius, radius].flatMap((by): Point[] => [
      [x + by, y],
      [x, y + by],
    ]);
  },
  measure: ({ points, frame, pet }) => measureSphere(points, frame, pet),
  graphics: ({ points }) => [{ type: 'CIRCLE', points }],
});
