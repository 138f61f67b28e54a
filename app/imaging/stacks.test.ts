import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cross, scaled, unit } from './geometry';
import { buildStacks } from './stacks';
import { AXIAL, instanceOf } from './testing/images';

const slice = (uid, z, attributes = {}) =>
  instanceOf(uid, { ImagePositionPatient: [0, 0, z], ImageOrientationPatient: AXIAL, ...attributes });
const uids = (stack) => stack.images.map(({ uid }) => uid).join(' ');
const summary = (instances) => buildStacks(instances).map((stack) => `${stack.label}: ${uids(stack)}`);
const tilted = (degrees) => [
  1,
  0,
  0,
  0,
  Math.cos((degrees * Math.PI) / 180),
  -Math.sin((degrees * Math.PI) / 180),
];

describe('order', () => {
  test('equal instance numbers leave it to position', () => {
    const slices = [...'dgajcfibeh'].map((uid, k) => slice(uid, k * 5, { InstanceNumber: 1 }));
    expect(summary(slices.toSorted((a, b) => a.uid.localeCompare(b.uid)))).toEqual([': d g a j c f i b e h']);
  });

  test('position decides, running the way the numbers do', () => {
    const slices = [1, 4, 2, 5, 3, 6].map((InstanceNumber, k) => slice(`z${k}`, -k, { InstanceNumber }));
    expect(summary(slices)).toEqual([': z0 z1 z2 z3 z4 z5']);
  });

  test('enhanced frames are sorted by position and keep their stored numbers', () => {
    const instance = instanceOf('a', {
      NumberOfFrames: 5,
      SharedFunctionalGroupsSequence: [{ PlaneOrientationSequence: [{ ImageOrientationPatient: AXIAL }] }],
      PerFrameFunctionalGroupsSequence: [10, 0, 20, 5, 15].map((z) => ({
        PlanePositionSequence: [{ ImagePositionPatient: [0, 0, z] }],
      })),
    });
    expect(buildStacks([instance]).map(({ images }) => images.map(({ frame }) => frame))).toEqual([
      [2, 4, 1, 5, 3],
    ]);
  });

  test('slices at any angle come in order, whatever order they arrive in', () => {
    const direction = fc.tuple(...Array(3).fill(fc.integer({ min: -9, max: 9 })));
    const order = fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 8 });
    fc.assert(
      fc.property(direction, direction, order, fc.constantFrom(-3, 0.3, 5), (a, b, arrival, step) => {
        fc.pre(Math.hypot(...cross(a, b)) > 0);
        const [row, column] = [unit(a), unit(cross(a, b))];
        const instances = arrival.map((k) =>
          instanceOf(`u${(k * 5) % 8}`, {
            InstanceNumber: k,
            ImageOrientationPatient: [...row, ...column],
            ImagePositionPatient: scaled(cross(row, column), k * step),
          }),
        );
        const [stack, ...others] = buildStacks(instances);
        expect([uids(stack), stack.gaps, others]).toEqual(['u0 u5 u2 u7 u4 u1 u6 u3', [], []]);
        for (let count = 1; count < 8; count++)
          expect(buildStacks(instances.slice(0, count)).map(({ key }) => key)).toEqual([stack.key]);
      }),
      { seed: 5, numRuns: 50 },
    );
  });
});

describe('splitting', () => {
  const twice = (first, second) =>
    [0, 1, 2].flatMap((k) => [
      slice(`a${k}`, k, { InstanceNumber: 2 * k, ...first }),
      slice(`b${k}`, k, { InstanceNumber: 2 * k + 1, ...second }),
    ]);

  test('a perfusion series has one stack for each phase, with keys that last while it arrives', () => {
    const instances = [1, 2, 3].flatMap((phase) =>
      [0, 1, 2, 3, 4].map((k) =>
        slice(`${phase}${k}`, k * 5, { AcquisitionNumber: phase, AcquisitionTime: `10000${phase}` }),
      ),
    );
    expect(summary(instances)).toEqual([
      'Phase 1: 10 11 12 13 14',
      'Phase 2: 20 21 22 23 24',
      'Phase 3: 30 31 32 33 34',
    ]);
    const keys = buildStacks(instances).map(({ key }) => key);
    for (let count = 1; count <= 15; count++)
      expect(buildStacks(instances.slice(0, count)).map(({ key }) => key)).toEqual(
        keys.slice(0, Math.ceil(count / 5)),
      );
  });

  test.each([
    [{ EchoNumbers: 1 }, { EchoNumbers: 2 }, 'Echo 1', 'Echo 2'],
    [{ EchoTime: 9 }, { EchoTime: 80 }, 'TE 9 ms', 'TE 80 ms'],
    [{ DiffusionBValue: 0 }, { DiffusionBValue: 800 }, 'b 0', 'b 800'],
    [{ TriggerTime: 0 }, { TriggerTime: 40 }, 'Phase 1', 'Phase 2'],
    [
      { Modality: 'MR', ImageType: 'ORIGINAL\\PRIMARY\\M' },
      { Modality: 'MR', ImageType: 'ORIGINAL\\PRIMARY\\P' },
      'Magnitude',
      'Phase map',
    ],
    [{}, {}, 'Phase 1', 'Phase 2'],
  ])('%o and %o', (first, second, a, b) => {
    expect(summary(twice(first, second))).toEqual([`${a}: a0 a1 a2`, `${b}: b0 b1 b2`]);
  });

  test('an acquisition number for each slice, and one slice taken twice, split nothing', () => {
    const instances = [0, 1, 2, 2, 3].map((z, i) =>
      slice(`s${i}`, z, { InstanceNumber: i, AcquisitionNumber: i }),
    );
    expect(summary(instances)).toEqual([': s0 s1 s2 s3 s4']);
  });

  test('one slice through time is one stack', () => {
    expect(summary([80, 0, 40].map((TriggerTime) => slice(`t${TriggerTime}`, 0, { TriggerTime })))).toEqual([
      ': t0 t40 t80',
    ]);
  });

  test('planes and localizers are kept apart', () => {
    const sagittal = (k) =>
      instanceOf(`s${k}`, {
        InstanceNumber: 5 + k,
        ImageOrientationPatient: [0, 1, 0, 0, 0, -1],
        ImagePositionPatient: [k, 0, 0],
      });
    const scout = slice('scout', 1, { InstanceNumber: 0, ImageType: 'ORIGINAL\\PRIMARY\\LOCALIZER' });
    const axial = (k) => slice(`a${k}`, k, { InstanceNumber: 1 + k });
    expect(summary([scout, sagittal(1), axial(1), axial(0), sagittal(0)])).toEqual([
      'Axial: a0 a1',
      'Sagittal: s0 s1',
      'Localizer: scout',
    ]);
  });

  test('blocks angled to each disc are one stack with no gap', () => {
    const instances = [0, 1].flatMap((disc) =>
      [0, 1, 2].map((k) =>
        slice(`${disc}${k}`, -40 * disc - 4 * k, {
          InstanceNumber: disc * 3 + k,
          ImageOrientationPatient: tilted(12 * disc),
        }),
      ),
    );
    expect(summary(instances)).toEqual([': 00 01 02 10 11 12']);
    expect(buildStacks(instances)[0].gaps).toEqual([]);
  });

  test('a rotating projection is one stack', () => {
    const views = Array.from({ length: 13 }, (_, k) =>
      slice(`${k}`, 0, { InstanceNumber: k, ImageOrientationPatient: tilted(30 * k) }),
    );
    expect(summary(views.toReversed())).toEqual([': 0 1 2 3 4 5 6 7 8 9 10 11 12']);
  });

  test('radiographs of any size share a stack, and each loop has its own', () => {
    const instances = [
      instanceOf('lateral', { InstanceNumber: 2, Columns: 9 }),
      instanceOf('run', { InstanceNumber: 3, NumberOfFrames: 2 }),
      instanceOf('front', { InstanceNumber: 1 }),
      { ...instanceOf('report', {}), frames: [] },
    ];
    expect(summary(instances)).toEqual(['Images: front lateral', 'Loop 1: run run']);
  });

  test('every frame of any series is in exactly one stack, whatever the order of the instances', () => {
    const some = (...values) => fc.constantFrom(undefined, ...values);
    const placement = fc.record({
      columns: fc.constantFrom(1, 1, 1, 2),
      rows: fc.constant(1),
      position: some([0, 0, 0], [0, 0, 1], [0, 0, 2], [0, 300, 2]),
      orientation: some(AXIAL, AXIAL, AXIAL, tilted(10), tilted(90)),
      localizer: some(undefined, undefined, undefined, true),
      echo: some(1, 2),
      acquisition: some(1, 2),
      time: some(1, 2, 3),
    });
    const series = fc.array(
      fc.record({
        instanceNumber: fc.constantFrom(null, 1, 2, 3),
        frames: fc.array(placement, { maxLength: 2 }),
      }),
      { maxLength: 40, size: 'max' },
    );
    fc.assert(
      fc.property(series, (rows) => {
        const instances = rows.map((row, i) => ({ ...row, uid: `u${i}`, revision: '', sopClassUid: '' }));
        const stacks = buildStacks(instances);
        const listed = stacks.flatMap(({ images }) => images.map(({ uid, frame }) => `${uid}/${frame}`));
        expect(listed.sort()).toEqual(
          instances.flatMap(({ uid, frames }) => frames.map((_, i) => `${uid}/${i + 1}`)).sort(),
        );
        expect(new Set(stacks.map(({ key }) => key)).size).toBe(stacks.length);
        expect(buildStacks(instances.toReversed())).toEqual(stacks);
      }),
      { seed: 6, numRuns: 300 },
    );
  });
});

describe('gaps', () => {
  const gapsIn = (heights, attributes = () => ({})) =>
    buildStacks(heights.map((z, i) => slice(`s${i}`, z, attributes(z)))).flatMap(({ gaps }) =>
      gaps.map(({ after, missing }) => [after, missing]),
    );

  test.each([
    ['even slices', [0, 1, 2, 3, 4], []],
    ['rounded positions', [0, 0.6, 1.3, 1.9, 2.5, 3.1, 3.8], []],
    ['a change of spacing', [0, 1, 2, 3, 6, 11, 16, 21], []],
    ['one missing', [0, 1, 2, 4, 5], [[2, 1]]],
    ['three missing at the start', [0, 4, 5, 6, 7], [[0, 3]]],
    [
      'two gaps in a row',
      [0, 1, 2, 3, 5, 7, 8, 9, 10],
      [
        [3, 1],
        [4, 1],
      ],
    ],
    ['one missing among the wider slices', [0, 1, 2, 3, 8, 13, 18, 28, 33], [[6, 1]]],
  ])('%s', (_, heights, expected) => {
    expect(gapsIn(heights)).toEqual(expected);
  });

  test('a last few thicker slices are no gap', () => {
    expect(gapsIn([0, 1, 2, 3, 8, 13], (z) => ({ SliceThickness: z > 3 ? 5 : 1 }))).toEqual([]);
  });

  test('skipped instance numbers tell every other slice missing from a wider spacing', () => {
    expect(gapsIn([0, 1, 2, 3, 5, 7, 9], (z) => ({ InstanceNumber: z }))).toEqual([
      [3, 1],
      [4, 1],
      [5, 1],
    ]);
  });

  test('distance is along the normal of a tilted gantry', () => {
    const [{ gaps }] = buildStacks(
      [0, 2, 4, 8].map((z) => slice(`s${z}`, z, { ImageOrientationPatient: tilted(20) })),
    );
    expect(gaps[0].distance).toBeCloseTo(2 * 1.879, 2);
  });
});
