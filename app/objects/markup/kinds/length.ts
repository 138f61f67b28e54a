import { defineKind } from '../kind';
import { measureOnTrace } from '../measure-trace';
import { measurePath } from '../measuring';

export const length = defineKind({
  name: 'length',
  label: 'Length',
  tool: { id: 'lengthTool', order: 10, key: 'L' },
  pointCount: 2,
  measure(measuring) {
    const { frame, points, ruler } = measuring;
    return (ruler.calibration === 'none' && measureOnTrace(frame, points)) || measurePath(measuring);
  },
});
