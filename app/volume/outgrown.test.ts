import { expect, test } from 'vitest';
import { finish } from '../base/work';
import { planesThrough, rotatedOrientation, standardOrientations } from './planes';
import { derivationOf } from './recipe';
import { renderingOf } from './rendering/rendering';
import { evenly, NAME, scanned, volumeOf } from './testing/phantom';

const scanOf = (count) => volumeOf(scanned(() => 0, { size: 16, offsets: evenly(count, 1.3) }));
const { Coronal, Sagittal } = standardOrientations;

test.each([
  ['coronal planes', (layout) => planesThrough(NAME, layout, Coronal)],
  [
    'coarse oblique planes',
    (layout) => planesThrough(NAME, layout, rotatedOrientation(Sagittal, [1, 0, 0], 0.5), { spacing: 3 }),
  ],
  ['renderings', (layout) => renderingOf(NAME, layout, undefined)],
])('%s say that they are cut off only if slices came after them', async (_, recipeFor) => {
  const [early, whole] = [await scanOf(8), await scanOf(24)];
  const noticesOn = (recipe) => finish(derivationOf(recipe).draw(recipe, whole.volume, 0, 8)).notices;
  expect(noticesOn(recipeFor(early.layout))).toEqual([expect.stringMatching(/^Cut off/)]);
  expect(noticesOn(recipeFor(whole.layout))).toEqual([]);
});
