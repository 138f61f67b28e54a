import { defineKind } from '../kind';
import { degreesBetween, vectorsOf } from '../measuring';

/** The vertex is the middle point. */
export const angle = defineKind({
  name: 'angle',
  label: 'Angle',
  tool: { id: 'angleTool', order: 20, key: 'A' },
  pointCount: 3,
  labelAt: 1,
  measure(measuring) {
    const vector = vectorsOf(measuring);
    const [first, second] = [vector(1, 0), vector(1, 2)];
    if (Math.hypot(...first) === 0 || Math.hypot(...second) === 0) return { quantities: [] };
    return { quantities: [{ name: 'angle', value: degreesBetween(first, second), unit: '°' }] };
  },
});
