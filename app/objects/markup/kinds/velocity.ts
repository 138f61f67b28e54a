import { defineKind } from '../kind';
import { dropLines, hasSpectrum, measureFlow } from '../measure-doppler';

export const velocity = defineKind({
  name: 'velocity',
  label: 'Doppler velocity',
  tool: { id: 'velocityTool', order: 104 },
  pointCount: 1,
  appliesTo: hasSpectrum,
  outline: dropLines,
  measure: ({ frame, points }) =>
    measureFlow(frame, points, ([value], unit) => ({ quantities: [{ name: 'flow', value: value!, unit }] })),
  graphics: ({ points }) => [{ type: 'POINT', points }],
});
