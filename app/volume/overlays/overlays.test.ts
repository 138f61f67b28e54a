import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { frameIn, imageFile } from '../../imaging/testing/images';
import { readSegmentation } from '../../objects/segmentation/read-segmentation';
import { readStructures } from '../../objects/structures/read-structures';
import { alongPath } from '../curved';
import { cutOf, locate } from '../cut';
import { layOutVolume } from '../layout';
import { orientationAcross, placementAt, planeNear, planesThrough } from '../planes';
import { derivationOf } from '../recipe';
import { ball, evenly, NAME, placeScan, RULES } from '../testing/phantom';
import { drawParts } from './overlays';
import { pointIn } from './solid';
import { circle, segmentation, structureSet } from './testing/sets';
import { traceOutlines } from './trace';

const CENTRE = [12, -6, 5];
const [RED, BLUE] = [
  [255, 0, 0],
  [0, 0, 255],
];
const layout = layOutVolume('CT', placeScan(), RULES);
const SAGITTAL = { size: 45, spacing: [1, 1.2], orientation: [0, 1, 0, 0, 0, -1], offsets: evenly(51, 1) };

function readSeg(attributes) {
  const file = imageFile([0], attributes);
  return readSegmentation(parseFile(file).dataSet, async (number) => frameIn(file, number));
}
const readSet = (structures) => readStructures(parseFile(imageFile([0], structureSet(structures))).dataSet);
const draw = (cut, { kind, parts }) =>
  drawParts(
    cut,
    parts.map((part) => ({ ...part, kind })),
  );

function cutThrough(through, normal) {
  const recipe = planesThrough(NAME, layout, orientationAcross(normal), { through });
  return cutOf({ ...placementAt(recipe, planeNear(recipe, through)), frameOfReference: '1.2.4' }, recipe);
}
const radiiOf = (cut, { points }) =>
  points.map((point) => Math.hypot(...locate(cut, point).map((value, i) => value - CENTRE[i])));
function tintAt(cut, { tint }, [x, y]) {
  const at = 4 * (Math.floor(y) * cut.sheet.columns + Math.floor(x));
  return [...tint.slice(at, at + 4)];
}

const seg = await readSeg(
  segmentation([{ name: 'Ball', colour: RED, paint: ball(CENTRE, 20, 1) }], SAGITTAL),
);
const contours = evenly(20, 1).map((z) => circle([12, -6, 5 + z], Math.sqrt(100 - z * z)));
const structures = readSet([{ name: 'Ball', colour: RED, contours }]);

test.each([
  ['segment', seg],
  ['structure', structures],
])('a round %s has its size, place and colour on any plane and on a curve', (_, set) => {
  const check = (cut) => {
    const { shapes, names } = draw(cut, set);
    expect(names).toEqual(['Ball']);
    expect(shapes[0].colour).toEqual(RED);
    for (const radius of shapes.flatMap((shape) => radiiOf(cut, shape)))
      expect(Math.abs(radius - 10)).toBeLessThan(cut.plane ? 1 : 1.5);
  };
  const axis = fc.integer({ min: -2, max: 2 });
  const normals = fc.tuple(axis, axis, axis).filter((normal) => normal.some(Boolean));
  fc.assert(
    fc.property(normals, (normal) => check(cutThrough(CENTRE, normal))),
    { seed: 1, numRuns: 25 },
  );
  const recipe = {
    kind: 'curved',
    ...alongPath(NAME, layout, [[-20, 5, 5], CENTRE, [30, -6, 5]], [0, 0, 1], 40),
  };
  check(cutOf({ ...derivationOf(recipe).place(recipe)[0], frameOfReference: '1.2.4' }, recipe, 18));
  expect(draw(cutThrough([0, 0, 16], [0, 0, 1]), set).names).toEqual([]);
  expect(draw({ ...cutThrough(CENTRE, [0, 0, 1]), frameOfReference: '9' }, set).names).toEqual([]);
});

test('an inner contour is a hole, on its own slice and across, and going to the structure avoids it', () => {
  const tube = [3, 5, 7].flatMap((z) => [circle([12, -6, z], 12), circle([12, -6, z], 6)]);
  const set = readSet([{ name: 'Tube', colour: BLUE, contours: tube }]);
  const axial = cutThrough(CENTRE, [0, 0, 1]);
  const drawn = draw(axial, set);
  expect(drawn.shapes.map((shape) => radiiOf(axial, shape)[7].toFixed(2))).toEqual(['12.00', '6.00']);
  expect([tintAt(axial, drawn, [44, 26]), tintAt(axial, drawn, [53, 26])]).toEqual([
    [0, 0, 0, 0],
    [...BLUE, 31],
  ]);
  const coronal = cutThrough(CENTRE, [0, 1, 0]);
  const walls = draw(coronal, set).shapes.map(({ points }) =>
    [0, 2].map((i) =>
      locate(coronal, points[i])
        .map(Math.round)
        .map((v) => v + 0),
    ),
  );
  expect(walls).toEqual([
    [
      [0, -6, 8],
      [6, -6, 2],
    ],
    [
      [18, -6, 8],
      [24, -6, 2],
    ],
  ]);
  const [x, y, z] = pointIn(set.parts[0].solid);
  expect([Math.hypot(x - 12, y + 6), z]).toEqual([expect.closeTo(9, 0), expect.closeTo(5)]);
});

test('slices without contours stay empty, and what is not drawn is counted', () => {
  const point = { ContourGeometricType: 'POINT', ContourData: [0, 0] };
  const apart = [0, 2, 4, 10, 12].map((z) => circle([0, 0, z], 5));
  const set = readSet([
    { name: 'Two', colour: RED, contours: [...apart, point] },
    { name: 'None', contours: [] },
  ]);
  const shows = (z) => draw(cutThrough([0, 0, z], [0, 0, 1]), set).names.length;
  expect([4, 6, 8, 10].map(shows)).toEqual([1, 0, 0, 1]);
  expect(set.parts.map(({ omission }) => omission)).toEqual([
    expect.stringMatching('^1 of 6 contours'),
    'Empty',
  ]);
});

test('a fractional segment is filled by its fraction and outlined at a half', async () => {
  const segments = [
    { name: 'Soft', colour: RED, paint: ball(CENTRE, 20, 100, 8) },
    { name: 'Faint', colour: BLUE, paint: ball([-12, 0, 5], 12, 25) },
  ];
  const cut = cutThrough(CENTRE, [0, 0, 1]);
  const drawn = draw(cut, await readSeg(segmentation(segments, SAGITTAL, { fractional: true })));
  expect(drawn.names).toEqual(['Soft', 'Faint']);
  expect([tintAt(cut, drawn, [44, 26]), tintAt(cut, drawn, [20, 32])]).toEqual([
    [...RED, 89],
    [...BLUE, 22],
  ]);
  expect(drawn.shapes).toHaveLength(1);
  for (const radius of radiiOf(cut, drawn.shapes[0])) expect(Math.abs(radius - 10)).toBeLessThan(1);
});

test('a segmentation that does not place its frames is refused', async () => {
  const attributes = segmentation([{ name: 'A', colour: RED, paint: () => 1 }], { size: 4, offsets: [0] });
  await expect(readSeg({ ...attributes, SharedFunctionalGroupsSequence: [] })).rejects.toThrow(
    'Frame 1 does not state',
  );
});

test('traced outlines enclose exactly the covered cells', () => {
  const area = (points) =>
    points.slice(1).reduce((sum, [x, y], i) => sum + (points[i][0] * y - x * points[i][1]) / 2, 0);
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 42, maxLength: 42 }), (cover) => {
      const total = traceOutlines(cover, 7, 6).reduce((sum, points) => sum + area(points), 0);
      expect(total).toBe(cover.filter((value) => value >= 128).length);
    }),
    { seed: 1 },
  );
});

test('points and open contours are drawn where they meet a plane, and are not closed', () => {
  const part = (name, ContourGeometricType, ContourData) => ({
    name,
    colour: RED,
    contours: [{ ContourGeometricType, ContourData }],
  });
  const set = readSet([
    part('Marker', 'POINT', CENTRE),
    part('Edge', 'OPEN_PLANAR', [0, 0, 5, 10, 0, 5, 10, 8, 5]),
    part('Needle', 'OPEN_NONPLANAR', [-10, 2, -5, -6, 2, 15]),
  ]);
  const placesAt = (z) => {
    const cut = cutThrough([0, 0, z], [0, 0, 1]);
    return draw(cut, set)
      .shapes.filter(({ kind }) => kind !== 'ellipse')
      .map(({ at, points = [at] }) =>
        points.map((point) =>
          locate(cut, point)
            .map((value) => Number(value.toFixed(3)) + 0)
            .join(),
        ),
      );
  };
  expect(placesAt(5)).toEqual([['12,-6,5'], ['0,0,5', '10,0,5', '10,8,5'], ['-8,2,5']]);
  expect(placesAt(10)).toEqual([['-7,2,10']]);
  expect(placesAt(18)).toEqual([]);
  expect(set.parts.map(({ omission }) => omission)).toEqual([undefined, undefined, undefined]);
});

test('a label map gives each value its own segment, and leaves out the background', async () => {
  const [first, second] = [ball(CENTRE, 20, 1), ball([-12, 0, 5], 12, 1)];
  const paint = (point) => (first(point) >= 0.5 ? 7 : second(point) >= 0.5 ? 2 : 0);
  const set = await readSeg({
    ...segmentation([{ name: 'All', colour: RED, paint }], SAGITTAL, { fractional: true }),
    SegmentationType: 'LABELMAP',
    PixelPaddingValue: { vr: 'US', value: 0 },
    SegmentSequence: [
      [0, 'Nothing'],
      [2, 'Small'],
      [7, 'Large'],
    ].map(([SegmentNumber, SegmentLabel]) => ({ SegmentNumber, SegmentLabel })),
  });
  const cut = cutThrough(CENTRE, [0, 0, 1]);
  const { names, shapes } = draw(cut, set);
  expect([names, shapes.length]).toEqual([['Small', 'Large'], 2]);
  for (const radius of radiiOf(cut, shapes[1])) expect(Math.abs(radius - 10)).toBeLessThan(1);
});
