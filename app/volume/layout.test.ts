import { describe, expect, test } from 'vitest';
import { layOutVolume } from './layout';
import { evenly, placeScan, RULES, scanned, volumeOf } from './testing/phantom';
import { loadVolume } from './volume';

const changed = (change, at = 2) => placeScan().map((one, i) => (i === at ? { ...one, ...change } : one));

describe('the rules for volumes', () => {
  test.each([
    ['size rule for volumes: it has 4 slices, and needs 5', placeScan({ offsets: evenly(4, 1) })],
    ['grouping rule for volumes: image 3 has a matrix of 32×64', changed({ columns: 32 })],
    ['grouping rule for volumes: image 3 has another pixel spacing', changed({ spacing: [1, 1.02] })],
    ['image 3 has another orientation', changed({ orientation: [1, 0, 0, 0, 0.9998, 0.02] })],
    ['image 3 has another frame of reference', changed({ frameOfReference: '9' })],
    ['image 3 does not state its position', changed({ position: undefined })],
    ['localizers are left out', changed({ localizer: true })],
    ['order rule for volumes: images 2 and 3 lie at the same', placeScan({ offsets: [0, 1, 1, 2, 3] })],
  ])('name what is broken: %s', (message, placements) => {
    expect(() => layOutVolume('CT', placements, RULES)).toThrow(message);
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
