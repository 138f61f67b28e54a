import type { Point } from '../../../imaging/drawing';
import { snomed } from '../../sr/code';
import { defineKind, type Measuring } from '../kind';
import { cross, degreesBetween, vectorsOf } from '../measuring';
import { twoLineGraphics, twoLines } from '../outlines';

function angleOf(measuring: Measuring): number | undefined {
  const vector = vectorsOf(measuring);
  const [first, second] = [vector(0, 1), vector(2, 3)];
  if (Math.hypot(...first) === 0 || Math.hypot(...second) === 0) return undefined;
  const angle = degreesBetween(first, second);
  // Both end plates are taken as crossing the spine in the same sense, however they were drawn. A curve can pass 90°.
  const spine: Point = [vector(0, 2)[0] + vector(1, 3)[0], vector(0, 2)[1] + vector(1, 3)[1]];
  const crossesSpine = (plate: Point): boolean => Math.abs(degreesBetween(spine, plate) - 90) < 70;
  if (!crossesSpine(first) || !crossesSpine(second)) return Math.min(angle, 180 - angle);
  return cross(spine, first) * cross(spine, second) > 0 ? angle : 180 - angle;
}

export const cobb = defineKind({
  name: 'cobb',
  label: 'Cobb angle',
  tool: { id: 'cobbTool', order: 80, key: 'Shift+A' },
  pointCount: 4,
  form: 'two lines',
  outline: twoLines,
  measure(measuring) {
    const value = angleOf(measuring);
    if (value === undefined) return { quantities: [] };
    const acute = value > 90 && { note: `The acute angle is ${(180 - value).toFixed(1)}°` };
    return { quantities: [{ name: 'angle', value, unit: '°' }], ...acute };
  },
  graphics: twoLineGraphics,
  concept: () => snomed('285285000', 'Cobb angle'),
});
