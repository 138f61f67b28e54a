import { describe, expect, test } from 'vitest';
import { layOutVolume } from './layout';
import { evenly, placeScan, RULES, scanned, volumeOf } from './testing/phantom';
import { loadVolume } from './volume';

const changed = (change, at = 2) => placeScan().map((one, i) => (i === at ? { ...one, ...change } : one));

describe('the rules for volumes', () => {
  test.each([
    ['size rule for volumes: it has 4 slices, and needs 5', placeScan({ offsets: evenly(4, 1) })],
    [
      'grouping rule for volumes: image 38 has a matrix of 32×64',
      placeScan().map((one, i) => (i > 36 ? { ...one, columns: 32 } : one)),
    ],
    ['image 3 does not state its position', changed({ position: undefined })],
    ['localizers are left out', changed({ localizer: true })],
    [
      'order rule for volumes: image 3 lies at the same position as image 2',
      placeScan({ offsets: [0, 1, 1, 2, 3] }),
    ],
  ])('name what is broken: %s', (message, placements) => {
    expect(() => layOutVolume('CT', placements, RULES)).toThrow(message);
  });

  test.each([
    ['has a matrix of 32×64, and image 9 of 64×64', { columns: 32 }],
    ['has another pixel spacing than image 9', { spacing: [1, 1.02] }],
    ['has another orientation than image 9', { orientation: [1, 0, 0, 0, 0.9998, 0.02] }],
    ['has another frame of reference than image 9', { frameOfReference: '9' }],
  ])('leave out and name one image that %s, even the first', (fault, change) => {
    const { order, warnings, columns, frameOfReference } = layOutVolume('CT', changed(change, 0), RULES);
    expect([order[0], order.length, columns, frameOfReference]).toEqual([1, 39, 64, '1.2.4']);
    expect(warnings).toEqual([`Left out: image 1, which ${fault}`]);
  });

  test.each([
    [[1, 2, 3, 7, 4, 5, 6], 3, 'image 4 (instance 7), which lies at the same position as image 3'],
    [[11, 12, 1, 13, 14, 15, 16], 2, 'image 3 (instance 1), which lies at the same position as image 4'],
  ])('of two slices at one position, keep the one that continues the numbers %j', (numbers, stray, words) => {
    const { order, warnings } = layOutVolume(
      'CT',
      placeScan({ offsets: [0, 1, 2, 2, 3, 4, 5] }),
      RULES,
      numbers,
    );
    expect([order, warnings]).toEqual([
      [0, 1, 2, 3, 4, 5, 6].filter((i) => i !== stray),
      [`Left out: ${words}`],
    ]);
  });

  test('are adjustable', () => {
    const four = placeScan({ offsets: evenly(4, 1) });
    expect(() => layOutVolume('US', placeScan(), RULES)).toThrow('modality rule for volumes: it is US');
    expect(layOutVolume('US', four, { ...RULES, leastSlices: 4, modalities: ['US'] }).gap).toBe(1);
  });

  test('accept rounded directions and spacings', () => {
    const rounded = changed({ orientation: [1, 0.00001, 0, 0, 1, 0], spacing: [1.00001, 1] });
    expect(layOutVolume('CT', rounded, RULES).warnings).toEqual([]);
  });

  test('warn of spacing that is uneven by more than the tolerance, or refuse it', () => {
    const lay = (last, rules = {}) =>
      layOutVolume('CT', placeScan({ offsets: [0, 1, 2, 3, last] }), { ...RULES, ...rules });
    expect(lay(4.1).warnings).toEqual([]);
    expect(lay(4.2).warnings).toEqual(['Interpolated: slices lie 1 mm to 1.2 mm apart']);
    expect(lay(4.2, { spacingTolerance: 25 }).warnings).toEqual([]);
    expect(() => lay(4.2, { unevenSpacing: 'refuse' })).toThrow('spacing rule');
  });

  test('measure a tilted gantry along the normal', () => {
    const scan = { orientation: [1, 0, 0, 0, 0.939693, -0.34202], travel: [0, 0, 1], offsets: evenly(40, 2) };
    expect(layOutVolume('CT', placeScan(scan), RULES).gap).toBeCloseTo(1.879, 3);
  });

  test('name a slice in colour, and one that cannot be read', async () => {
    const scan = scanned(() => 0, { size: 4 });
    const layout = layOutVolume('CT', scan.placements, RULES);
    const fetch = async (i) => (i === 7 ? Promise.reject(new Error('It is cut short.')) : scan.frames[i]);
    await expect(loadVolume(layout, { fetch, budget: Infinity })).rejects.toThrow(
      'Image 8 of the series cannot be read. It is cut short.',
    );
    scan.frames[3].kind = 'rgb';
    await expect(volumeOf(scan)).rejects.toThrow('values rule for volumes: image 4 is in colour');
  });
});
