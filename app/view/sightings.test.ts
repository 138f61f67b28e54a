import { describe, expect, test } from 'vitest';
import { toPatient } from '../imaging/planes';
import { planeNear, planesThrough, standardOrientations } from '../volume/planes';
import { evenly, placeScan, RULES } from '../volume/testing/phantom';
import { marksOn } from './report-marks';
import { sightingsOn } from './sightings';
import { layOutStack, planeAt } from './space';
import { layOutStudy, placeOf } from './study';

/** Slice n of each lies at z = 2 n - 40, and x = y = 0 is the middle of 64 pixels. */
const series = (uid, modality, scan = {}, more = {}) => ({
  uid,
  modality,
  description: '',
  instances: placeScan({ offsets: evenly(41, 2), ...scan }).map((frame, n) => ({
    uid: `${uid}.${n}`,
    revision: 'r',
    instanceNumber: n,
    frames: [{ ...frame, thickness: 3, ...more }],
  })),
});
const study = layOutStudy({
  study: { uid: '9' },
  series: [
    series('ct', 'CT'),
    series('delayed', 'CT'),
    series('pet', 'PT', { spacing: [2, 2], orientation: [-1, 0, 0, 0, 1, 0], travel: [0, 0, 1] }),
    series('late', 'PT'),
    series('moved', 'CT', {}, { frameOfReference: '7' }),
  ],
});
const stored = (name, z = 0) => ({ uid: `${name}.${z / 2 + 20}`, frame: 1 });
function cut(name, plane, point, choices = {}) {
  const layout = layOutStack(placeOf(study, stored(name)).stack, RULES);
  const recipe = planesThrough(stored(name), layout, standardOrientations[plane], {
    through: point,
    ...choices,
  });
  return { recipe, frame: planeNear(recipe, point) + 1 };
}
const slab = (thickness) => ({ slab: { mode: 'max', thickness } });
const drawn = (kind, image, points, more = {}) => ({ id: kind, kind, image, points, ...more });
const seen = (markups, image, fused) => sightingsOn(study, [markups].flat(), placeOf(study, image), fused);
const inPatient = (image, point) => toPatient(planeAt(placeOf(study, image)), point);
const near = (values) => values.map((value) => expect.closeTo(value, 4));
const ENDS = [
  [20, 30],
  [50, 34],
];

describe('a calliper', () => {
  const calliper = drawn('length', stored('ct', 4), ENDS);
  test.each([
    ['its slice of an MPR', cut('ct', 'Axial', [0, 0, 4], { spacing: 0.7 }), true],
    ['a slab that holds it', cut('ct', 'Axial', [0, 0, 0], slab(10)), true],
    ['a slab that does not', cut('ct', 'Axial', [0, 0, -2], slab(10)), false],
    ['the next slice, though they overlap', cut('ct', 'Axial', [0, 0, 5.4]), false],
    ['the next stored slice', stored('ct', 6), false],
    ['a crossing plane', cut('ct', 'Coronal', [0, 0, 4]), false],
    ['a later acquisition', stored('delayed', 4), false],
    ['an MPR of that', cut('delayed', 'Axial', [0, 0, 4]), false],
    ['another frame of reference', stored('moved', 4), false],
  ])('on %s', (_, image, shows) => {
    const found = seen(calliper, image);
    expect(found).toHaveLength(Number(shows));
    for (const { toShown, toOwn } of found) {
      const [x, y] = inPatient(calliper.image, ENDS[1]);
      expect(inPatient(image, toShown(ENDS[1])).slice(0, 2)).toEqual(near([x, y]));
      expect(toOwn(toShown(ENDS[1]))).toEqual(near(ENDS[1]));
    }
  });

  test('on an MPR shows on the one nearest stored slice', () => {
    const one = drawn('length', cut('ct', 'Axial', [0, 0, 4.6]), ENDS);
    expect([2, 4, 6].map((z) => seen(one, stored('ct', z)).length)).toEqual([0, 1, 0]);
  });

  test('on a slab has no depth, so it shows on no thinner image', () => {
    const one = drawn('length', cut('ct', 'Axial', [0, 0, 4], slab(20)), ENDS);
    const images = [stored('ct', 4), ...[6, 30].map((mm) => cut('ct', 'Axial', [0, 0, 4], slab(mm)))];
    expect(images.map((image) => seen(one, image).length)).toEqual([0, 0, 1]);
  });

  test('on a mirrored PET lands on the same side of a CT that is fused with it, and of no other', () => {
    const one = drawn('length', stored('pet', 4), ENDS);
    const [{ toShown }] = seen(one, stored('ct', 4), stored('pet'));
    expect(inPatient(stored('ct', 4), toShown(ENDS[0]))).toEqual(near(inPatient(one.image, ENDS[0])));
    expect([undefined, stored('late')].flatMap((pet) => seen(one, stored('ct', 4), pet))).toEqual([]);
  });

  test('that calibrates stays on its image', () => {
    expect(seen({ ...calliper, kind: 'calibration' }, cut('ct', 'Axial', [0, 0, 4]))).toEqual([]);
  });
});

describe('a sphere of 10 mm radius', () => {
  // prettier-ignore
  const sphere = drawn('sphere', stored('pet'), [[31.5, 31.5], [36.5, 31.5]]);
  const [x, y] = inPatient(sphere.image, sphere.points[0]);
  test.each([
    ['coronal', cut('pet', 'Coronal', [x, y, 0]), 10, true],
    ['sagittal, on the CT', cut('ct', 'Sagittal', [x, y, 0]), 10, true],
    ['6 mm above', stored('pet', 6), 8, false],
    ['in a slab that ends 6 mm short', cut('pet', 'Coronal', [x, y + 11, 0], slab(10)), 8, false],
  ])('is cut %s', (_, image, radius, isLabelled) => {
    const [{ outline, edge }] = seen(sphere, image);
    const [a, b, c, d] = outline[0].points.map((point) => inPatient(image, point));
    const half = (from, to) => Math.hypot(...from.map((value, i) => value - to[i])) / 2;
    expect([half(a, b), half(c, d), (a[0] + b[0]) / 2]).toEqual(near([radius, radius, x]));
    expect(edge !== undefined).toBe(isLabelled);
  });

  test('is not beyond its edge, on another PET or in another frame of reference', () => {
    const images = [[stored('pet', 12)], [stored('late')], [stored('ct'), stored('late')], [stored('moved')]];
    expect(images.flatMap((args) => seen(sphere, ...args))).toEqual([]);
  });
});

test('a probe on a fused image shows only where both of its values belong', () => {
  const probe = drawn('probe', stored('ct'), [[30, 30]], { pet: stored('pet') });
  const count = (...args) => seen(probe, ...args).length;
  expect([count(stored('ct')), count(cut('ct', 'Axial', [0, 0, 0]), stored('pet'))]).toEqual([1, 1]);
  const others = [[stored('pet')], [stored('delayed'), stored('pet')], [stored('ct'), stored('late')]];
  expect(others.map((args) => count(...args))).toEqual([0, 0, 0]);
});

describe('spine labels', () => {
  const sagittal = cut('ct', 'Sagittal', [0, 0, 0]);
  const top = inPatient(sagittal, [0, 0])[2];
  const labels = [
    ['L5', -20],
    ['L4', 10],
  ].map(([text, z]) => drawn('spine', sagittal, [[32, top - z]], { id: text, text }));
  const levels = (image) => seen(labels, image).map(({ text, markup }) => text ?? markup.text);

  test('name the body or the disc that an axial slice of any series cuts', () => {
    const heights = [20, 16, 2, -4, -14, -30];
    expect(heights.map((z) => levels(stored('delayed', z)).join())).toEqual([
      '',
      'L4',
      'L4',
      'L4–L5',
      'L5',
      '',
    ]);
  });

  test('all show along the spine, and none in another frame of reference', () => {
    expect(levels(cut('delayed', 'Coronal', [0, 12, 0]))).toEqual(['L5', 'L4']);
    expect(levels(stored('moved', 10))).toEqual([]);
  });
});

describe("a report's coordinates", () => {
  const kinds = (mark, image) =>
    marksOn(study, placeOf(study, image), [mark]).flatMap(({ shapes }) => shapes.map(({ kind }) => kind));
  const placed = (type, ...points) => ({ type, data: points.flat(), frameOfReference: '1.2.4', images: [] });
  const triangle = placed('POLYGON', [-10, -10, 4], [10, -10, 4], [0, 10, 4]);
  const ellipse = placed('ELLIPSE', [-10, 0, 4], [10, 0, 4], [0, -5, 4], [0, 5, 4]);
  const ellipsoid = placed('ELLIPSOID', [-9, 0, 0], [9, 0, 0], [0, -5, 0], [0, 5, 0], [0, 0, -3], [0, 0, 3]);
  const circle = { type: 'CIRCLE', data: ENDS.flat(), images: [{ uid: stored('ct', 4).uid, frames: [] }] };

  test.each([
    [
      'points',
      placed('MULTIPOINT', [0, 0, 4], [1, 1, 4.9], [1, 1, 5.2]),
      stored('ct', 4),
      ['point', 'point'],
    ],
    ['a polygon', triangle, stored('pet', 4), ['polyline']],
    ['a polygon on the next slice', triangle, stored('ct', 6), []],
    ['a polygon in another frame of reference', triangle, stored('moved', 4), []],
    ['a line through the slice', placed('POLYLINE', [0, 0, -9], [0, 0, 9]), stored('ct', 4), ['point']],
    ['an ellipse', ellipse, stored('ct', 4), ['polyline']],
    ['an ellipsoid', ellipsoid, stored('ct', 2), ['ellipse']],
    ['an ellipsoid beyond its short axis', ellipsoid, stored('ct', 4), []],
    ['a circle on its image', circle, stored('ct', 4), ['ellipse']],
    ['a circle on its slice of an MPR', circle, cut('ct', 'Axial', [0, 0, 4]), ['ellipse']],
    ['a circle on another series', circle, cut('delayed', 'Axial', [0, 0, 4]), []],
    [
      'a circle of another frame',
      { ...circle, images: [{ ...circle.images[0], frames: [2] }] },
      stored('ct', 4),
      [],
    ],
  ])('%s', (_, mark, image, expected) => expect(kinds(mark, image)).toEqual(expected));

  test('the cut of a tilted ellipsoid lies on its surface', () => {
    const image = stored('ct', 2);
    const tilted = placed(
      'ELLIPSOID',
      [-8, 0, -6],
      [8, 0, 6],
      [0, -4, 0],
      [0, 4, 0],
      [1.8, 0, -2.4],
      [-1.8, 0, 2.4],
    );
    const [{ shapes }] = marksOn(study, placeOf(study, image), [tilted]);
    const radii = shapes[0].points
      .map((point) => inPatient(image, point))
      .map(([x, y, z]) => Math.hypot((0.8 * x + 0.6 * z) / 10, y / 4, (0.8 * z - 0.6 * x) / 3));
    expect(radii).toEqual(near([1, 1, 1, 1]));
  });
});
