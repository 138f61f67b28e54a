import { expect, test } from 'vitest';
import { ImageName, originOf, sameImage, storedBehind } from './image-name';

// As release 0.1.0 wrote it.
const RELEASED =
  '{"kind":"planes","volume":{"uid":"1.2.3","frame":1},"origin":[0,70,80],"orientation":[1,0,0,0,0,-1],' +
  '"spacing":1,"columns":160,"rows":70,"step":1,"count":9}';
const recipe = JSON.parse(RELEASED);

test('a recipe that was stored in place of a UID is read as a recipe', () => {
  const image = ImageName.parse({ uid: RELEASED, frame: 3 });
  expect(image).toEqual({ recipe, frame: 3 });
  expect(ImageName.parse(image)).toEqual(image);
  expect(storedBehind(image)).toEqual({ uid: '1.2.3', frame: 1 });
  expect(JSON.parse(originOf(image))).toEqual(recipe);
});

test('images are the same whatever the order of their fields, and differ by any one', () => {
  const image = { recipe, frame: 3 };
  expect(sameImage(image, { frame: 3, recipe: Object.fromEntries(Object.entries(recipe).reverse()) })).toBe(
    true,
  );
  for (const other of [
    { recipe, frame: 2 },
    { recipe: { ...recipe, step: 2 }, frame: 3 },
    { uid: '1.2.3', frame: 3 },
  ])
    expect(sameImage(image, other)).toBe(false);
});

test.each([
  { count: 1e9 },
  { columns: 1e6 },
  { step: 0 },
  { orientation: [0, 0, 0, 0, 0, 0] },
  { kind: 'toString' },
])('a recipe with %j names no image, in either form', (change) => {
  const unsound = { ...recipe, ...change };
  for (const name of [{ recipe: unsound }, { uid: JSON.stringify(unsound) }, { uid: '{"kind":' }])
    expect(ImageName.safeParse({ ...name, frame: 1 }).success).toBe(false);
});
