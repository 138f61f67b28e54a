import { expect, test } from 'vitest';
import { evenly, scanned, volumeOf } from '../../volume/testing/phantom';
import { vesselBetween } from './vessel';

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
