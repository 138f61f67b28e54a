import { defineKind } from '../kind';
import { measurePath } from '../measuring';

/** A line of known length, which sets the scale of its image. */
export const calibration = defineKind({
  name: 'calibration',
  label: 'Calibration',
  tool: { id: 'calibrationTool', order: 130, label: 'Calibrate the image', startsGroup: true },
  pointCount: 2,
  measure: measurePath,
});
