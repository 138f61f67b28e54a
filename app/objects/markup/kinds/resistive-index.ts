import { defineKind } from '../kind';
import { dropLines, hasSpectrum, measureFlow } from '../measure-doppler';
import type { Measurement, Quantity } from '../quantities';

/** Systole is the faster of the two, and its direction counts as forwards. Reversed diastolic flow is negative. */
function indices(values: number[], unit: string): Measurement {
  const [faster, slower] = values.toSorted((a, b) => Math.abs(b) - Math.abs(a)) as [number, number];
  const [systolic, diastolic] = [Math.abs(faster), slower * Math.sign(faster)];
  const quantities: Quantity[] = [
    { name: 'peak systolic', value: systolic, unit },
    { name: 'end diastolic', value: diastolic, unit },
  ];
  if (systolic > 0)
    quantities.push({ name: 'resistive index', value: (systolic - diastolic) / systolic, unit: '' });
  if (diastolic > 0)
    quantities.push({ name: 'systolic to diastolic', value: systolic / diastolic, unit: '' });
  return { quantities };
}

/** The systolic peak and the end of diastole, in either order. */
export const resistiveIndex = defineKind({
  name: 'resistive-index',
  label: 'Resistive index',
  tool: { id: 'resistiveIndexTool', order: 106 },
  pointCount: 2,
  appliesTo: hasSpectrum,
  outline: dropLines,
  measure: ({ frame, points }) => measureFlow(frame, points, indices),
  graphics: ({ points }) => points.map((point) => ({ type: 'POINT', points: [point] })),
});
