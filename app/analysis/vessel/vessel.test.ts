import { expect, test } from 'vitest';
import { evenly, scanned, volumeOf } from '../../volume/testing/phantom';
import { withPoint } from '../../volume/path';
import { calibreAlong } from './calibre';
import { underSurface } from './lumen';
import { widthsOf } from './section';
import { stenosisOf } from './stenosis';
import { traceVessel, vesselBetween } from './vessel';

/** A tube along a circle in a slanted plane, in noise. It narrows by `stenosis` around its top. */
async function arch(diameter, stenosis, pixel) {
  const [radius, tilt] = [Math.max(16, 1.4 * diameter), 0.4];
  let seed = 7;
  const noise = () => ((seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5) * 40;
  const paint = ([x, y, z]) => {
    const [up, out] = [z * Math.cos(tilt) + y * Math.sin(tilt), y * Math.cos(tilt) - z * Math.sin(tilt)];
    const along = radius * Math.atan2(x, up);
    const own = (diameter / 2) * (1 - stenosis * Math.exp(-((along / Math.max(4, diameter / 2)) ** 2)));
    const inside = own - Math.hypot(Math.hypot(x, up) - radius, out);
    return (
      40 +
      noise() +
      (Math.abs(along) < 2.2 * radius ? 320 * Math.min(1, Math.max(0, 0.5 + inside / (1.5 * pixel))) : 0)
    );
  };
  const size = Math.ceil((2 * radius + diameter + 10) / pixel);
  const { volume } = await volumeOf(
    scanned(paint, { size, spacing: [pixel, pixel], offsets: evenly(size, pixel) }),
  );
  const at = (angle, aside = 0) => [
    (radius + aside) * Math.sin(angle),
    (radius + aside) * Math.cos(angle) * Math.sin(tilt),
    (radius + aside) * Math.cos(angle) * Math.cos(tilt),
  ];
  return { volume, at, length: 3 * radius };
}

test.each([
  [4, 0.5, 0.5],
  [8, 0.7, 0.7],
  [16, 0, 1],
  [30, 0.4, 1.5],
])('a bent vessel of %i mm that narrows by %f, clicked off its middle', async (diameter, stenosis, pixel) => {
  const { volume, at, length } = await arch(diameter, stenosis, pixel);
  const found = vesselBetween(volume, at(-1.5, diameter / 5), at(1.5, -diameter / 5));
  expect(Math.abs(found.length / length - 1)).toBeLessThan(0.02);
  expect(Math.abs(found.stenosis - 100 * stenosis)).toBeLessThan(5);
  expect(Math.abs(found.healthy / diameter - 1)).toBeLessThan(0.05);
});

test('a closed vessel, soft tissue and a point outside are refused', async () => {
  const { volume, at } = await arch(8, 1.6, 1);
  expect(() => vesselBetween(volume, at(-1.5), at(1.5))).toThrow('No way through contrast');
  expect(() => vesselBetween(volume, at(-1.5), [0, 0, 0])).toThrow(/second point has \d+ HU/);
  expect(() => vesselBetween(volume, [0, 0, 900], at(1.5))).toThrow('first point lies outside');
});

/** Straight along z. `inside` is the depth under the wall. */
async function straight(inside) {
  const paint = (point) => 40 + 320 * Math.min(1, Math.max(0, 0.5 + inside(point) / 1.5));
  return (await volumeOf(scanned(paint, { size: 64, offsets: evenly(61, 1) }))).volume;
}
const AXIS = [
  [0, 0, 25],
  [0, 0, -25],
];

test('a lumen that is pressed flat keeps its whole area, and branches add none', async () => {
  const flat = await straight(
    ([x, y]) =>
      (1 - Math.hypot(x / 11, y / 3.5)) / (Math.hypot(x / 121, y / 12.25) / Math.hypot(x / 11, y / 3.5) || 1),
  );
  const section = calibreAlong(flat, AXIS).sections[25];
  expect(section.diameter / Math.sqrt(22 * 7)).toBeCloseTo(1, 1);
  expect(widthsOf(section)).toEqual([expect.closeTo(7, 0), expect.closeTo(22, 0)]);
  const branched = await straight(([x, y, z]) => Math.max(9 - Math.hypot(x, y), 2.5 - Math.hypot(y, z)));
  expect(calibreAlong(branched, AXIS).sections[25].diameter / 18).toBeCloseTo(1, 1);
});

test('the reader’s places decide the stenosis, and a line that leaves the lumen gives none', async () => {
  // 10 mm above and 8 below, with a waist of 4 between.
  const volume = await straight(([x, y, z]) => (Math.abs(z) < 4 ? 2 : z > 0 ? 5 : 4) - Math.hypot(x, y));
  const calibre = calibreAlong(volume, AXIS);
  const against = (marks) => stenosisOf(calibre, marks).stenosis;
  expect(against({ reference: [0, 0, 15] })).toBeCloseTo(60, -0.7);
  expect(against({ reference: [0, 0, -15] })).toBeCloseTo(50, -0.7);
  expect(against({ reference: [0, 0, 15], narrowest: [0, 0, -15] })).toBeCloseTo(20, -0.7);

  const { path } = traceVessel(volume, [1, 0, 25], [0, 1, -25]);
  const strayed = calibreAlong(volume, withPoint(path, [4, 0, 0]));
  expect(() => stenosisOf(strayed)).toThrow(/At 2\d mm along the line there is no lumen/);
  expect(() => calibreAlong(volume, withPoint(AXIS, [25, 0, 0]))).toThrow(
    'Most of the line is not in a vessel',
  );
});

test('a vessel that only runs on smaller is given no stenosis, until the reader chooses a reference', async () => {
  const calibre = calibreAlong(await straight(([x, y, z]) => (z > 17 ? 3 : 4) - Math.hypot(x, y)), AXIS);
  expect(() => stenosisOf(calibre)).toThrow(/narrows to [56]\.\d mm and stays narrow/);
  expect(stenosisOf(calibre, { reference: [0, 0, 0] }).stenosis).toBeCloseTo(25, -0.7);
});

test('a click on a rendered wall is taken into the blood behind it', async () => {
  const [, depth] = underSurface(await straight(([x, y]) => 4 - Math.hypot(x, y)), [0, -4, 0], [0, 1, 0]);
  expect(depth).toBeCloseTo(-2.5, 0);
});

test('a point joins a path where it lies along it', () => {
  const [top, bottom] = AXIS;
  expect(withPoint(AXIS, [3, 0, 0])).toEqual([top, [3, 0, 0], bottom]);
  expect(withPoint(AXIS, [3, 0, 35])).toEqual([[3, 0, 35], top, bottom]);
  expect(withPoint(AXIS, [3, 0, -35])).toEqual([top, bottom, [3, 0, -35]]);
  expect(withPoint(AXIS, [3, 0, -24.5])).toEqual([top, [3, 0, -24.5]]);
});

test('an artery is not left for the wide vein that touches it, and a line between the two gives no figure', async () => {
  // The wall between them is thinner than the blur, so the value there only dips.
  const volume = await straight(([x, y]) => Math.max(3 - Math.hypot(x, y), 8 - Math.hypot(x - 10.9, y)));
  const { points, stenosis, healthy } = vesselBetween(volume, [0, 0, 28], [0, 0, -28]);
  expect(points.filter(({ position: [x, y] }) => Math.hypot(x, y) > 0.5)).toEqual([]);
  expect([stenosis, healthy]).toEqual([expect.closeTo(0, -0.7), expect.closeTo(6, 0.2)]);
  expect(() => vesselBetween(volume, [0, 0, 18], [11, 0, -18])).toThrow(/cross a wall|two vessels/);
});
