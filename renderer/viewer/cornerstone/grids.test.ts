import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transformOf } from '#app/view/transform';
import { gridToRead, placing } from './grids';

const side = fc.integer({ min: 2, max: 900 });
const part = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);

test('a volume is read under each canvas pixel, or at each image pixel where those are finer, however it is turned', () => {
  const image = fc.record({
    columns: side,
    rows: side,
    rotation: fc.constantFrom(0, 90, 180, 270),
    flip: fc.boolean(),
  });
  const camera = fc.record({ zoom: part.map((n) => 0.5 + 6 * n), centre: fc.tuple(part, part) });
  let seen = 0;
  fc.assert(
    fc.property(
      image,
      camera,
      fc.record({ width: side, height: side }),
      part,
      part,
      (frame, view, size, u, v) => {
        const transform = transformOf({ ...frame, aspectRatio: 1 }, view, size);
        const [x, y] = [Math.floor(u * (size.width - 1)) + 0.5, Math.floor(v * (size.height - 1)) + 0.5];
        const point = transform.toImage([x, y]);
        if (Math.min(...point) < 0 || point[0] >= frame.columns || point[1] >= frame.rows) return;
        seen++;
        const grid = gridToRead(frame, transform, size);
        const { origin, rightwards, downwards, count, gridCorner, cellSize } = placing(
          frame,
          transform,
          grid,
        );
        for (const axis of [0, 1]) {
          const cell = origin[axis] + x * rightwards[axis] + y * downwards[axis];
          expect(gridCorner[axis] + cell * cellSize[axis]).toBeCloseTo(point[axis], 4);
          expect(cell).toBeGreaterThan(-1e-4);
          expect(cell).toBeLessThan(count[axis] + 1e-4);
          if (transform.scale[axis] > 1) expect(cell % 1).toBeCloseTo(0.5, 4);
          else expect([cellSize[axis], gridCorner[axis] % 1]).toEqual([1, 0]);
        }
      },
    ),
    { seed: 1, numRuns: 500 },
  );
  expect(seen).toBeGreaterThan(100);
});
