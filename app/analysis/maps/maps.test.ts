import { expect, test } from 'vitest';
import { realValue } from '../../imaging/values';
import { overlayOf, signalledSlice } from './overlay';
import { planMap } from './plan';
import { mapSlice } from './values';

const at = (z, more) => ({
  columns: 3,
  rows: 1,
  position: [0, 0, z],
  orientation: [1, 0, 0, 0, 1, 0],
  ...more,
});
const frameOf = (values, slope = 1) => ({
  ...{ kind: 'grey', unit: '', pixels: Float32Array.from(values) },
  modalityTransform: { kind: 'rescale', slope, intercept: 0 },
});
const diffusion = (...bValues) => ({
  modality: 'MR',
  axis: 'b-values',
  phases: bValues.map((bValue) => [at(0, { bValue })]),
});
const dynamic = (count, modality = 'MR') => ({
  modality,
  axis: 'phases',
  phases: new Array(count).fill([at(0), at(5)]),
});
const near = (values) => values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 1)));

test('an ADC is the mean over directions, and a pixel with no signal has none', () => {
  const plan = planMap('adc', diffusion(0, 500, 995, 1000, 1005));
  const frames = [
    [0, 800],
    [500, 800],
    [1000, 400],
    [1000, 1200],
    [1000, 800],
  ].map(([b, adc]) => frameOf([900 * Math.exp((-b * adc) / 1e6), 50, b > 0 ? 0 : 7]));
  expect([...mapSlice(plan, frames)]).toEqual(near([800, 0, NaN]));
  expect(plan.method).toContain('b 0, b 500, b 995 (3 images)');
  const trace = planMap('trace', diffusion(0, 1000, 1000, 1000));
  expect(trace.uses).toEqual([1, 2, 3]);
  expect([
    ...mapSlice(
      trace,
      [
        [1, 5, 0],
        [10, 5, 4],
        [100, 5, 4],
      ].map((row) => frameOf(row)),
    ),
  ]).toEqual(near([10, 5, 0]));
});

test('phases are set against each other in real values, slice for slice', () => {
  const frames = [frameOf([100, 200, 0]), frameOf([90, 75, 5], 2)];
  expect([...mapSlice(planMap('subtraction', dynamic(3)), frames)]).toEqual([80, -50, 10]);
  expect([...mapSlice(planMap('enhancement', dynamic(3)), frames)]).toEqual([80, -25, NaN]);
  expect([...mapSlice(planMap('washout', dynamic(3)), frames)]).toEqual([-80, 25, NaN]);
  expect([planMap('enhancement', dynamic(4), 3).uses, planMap('washout', dynamic(4)).uses]).toEqual([
    [0, 2],
    [1, 3],
  ]);
  expect(
    planMap('subtraction', {
      ...dynamic(2),
      phases: [
        [at(0), at(5)],
        [at(5), at(0)],
      ],
    }).slices,
  ).toEqual([
    [0, 1],
    [1, 0],
  ]);
});

test.each([
  ['adc', dynamic(3), 'do not state their b-values'],
  ['adc', diffusion(1000, 1000), 'needs two b-values'],
  ['trace', diffusion(0, 1000), 'needs three directions'],
  ['enhancement', diffusion(0, 1000), 'not through time'],
  ['subtraction', { ...dynamic(2), axis: 'echoes' }, 'not through time'],
  ['enhancement', dynamic(2, 'CT'), 'means nothing in HU'],
  ['washout', dynamic(2), 'needs three phases'],
  ['subtraction', dynamic(1), 'only one phase'],
  [
    'subtraction',
    {
      ...dynamic(2),
      phases: [
        [at(0), at(5)],
        [at(0), at(6)],
      ],
    },
    'does not have the same slices',
  ],
])('%s is refused where it would mean nothing, case %#', (kind, acquisition, reason) => {
  expect(() => planMap(kind, acquisition)).toThrow(reason);
});

test('an overlay leaves out air and noise, but not a lesion that is dark before contrast', () => {
  const plan = planMap('enhancement', dynamic(2));
  const fat = Array.from({ length: 40 }, (_, i) => 60 + (i % 4 < 2 ? 5 : -5));
  const phases = [frameOf([2, 20, 500, ...fat.map(() => 60)]), frameOf([45, 400, 1000, ...fat])];
  const [frame] = overlayOf(plan, [{ ...signalledSlice(plan, phases), like: phases[0] }]).frames;
  expect([0, 1, 2, 3].map((i) => realValue(frame, i))).toEqual([undefined, 1900, 100, undefined]);
  expect([frame.unit, frame.range]).toEqual(['%', { min: 100, max: 1900 }]);
});
