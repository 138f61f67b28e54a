import { defineKind } from '../kind';
import { lengthOf, pixelShapeOf } from '../measuring';
import { twoLineGraphics, twoLines } from '../outlines';
import { lengthAlong } from '../ruler';

export const ratio = defineKind({
  name: 'ratio',
  label: 'Ratio',
  tool: { id: 'ratioTool', order: 90, key: 'Shift+L' },
  pointCount: 4,
  form: 'two lines',
  outline: twoLines,
  measure(measuring) {
    const { points, ruler } = measuring;
    const [first, second] = [points.slice(0, 2), points.slice(2)];
    const value = lengthAlong(first, pixelShapeOf(measuring)) / lengthAlong(second, pixelShapeOf(measuring));
    const lengths = [lengthOf('length', first, ruler), lengthOf('second length', second, ruler)];
    return {
      quantities: Number.isFinite(value) ? [...lengths, { name: 'ratio', value, unit: '' }] : lengths,
      calibration: ruler.calibration,
    };
  },
  graphics: twoLineGraphics,
});
