import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cross, scaled, unit } from './geometry';
import { edgeLetters } from './orientation';
import { AXIAL } from './testing/images';

const clockwise = (frame, view = {}) => {
  const { top, right, bottom, left } = edgeLetters(frame, view);
  return [top, right, bottom, left].join(' ');
};

test.each([
  [{ orientation: AXIAL }, 'A L P R'],
  [{ orientation: [1, 0, 0, 0, 0, -1] }, 'H L F R'],
  [{ orientation: [0, 1, 0, 0, 0, -1] }, 'H P F A'],
  [{ orientation: [1, 0, 0, 0, 0.939693, -0.34202] }, 'AH L PF R'],
  [{ orientation: AXIAL, patientOrientation: ['R', 'A'] }, 'A L P R'],
  [{ patientOrientation: ['P', 'FL'] }, 'HR P FL A'],
  [{ patientOrientation: ['LE', 'CDV'], quadruped: true }, 'CRD LE CDV RT'],
  [{ patientOrientation: ['LEFT', 'F'] }, 'H  F '],
  [{}, '   '],
])('%o reads %s from the top', (frame, letters) => {
  expect(clockwise(frame)).toBe(letters);
});

test('letters turn with the image, and then flip', () => {
  expect(clockwise({ orientation: AXIAL }, { rotation: 90 })).toBe('R A L P');
  expect(clockwise({ orientation: AXIAL }, { rotation: -90 })).toBe('L P R A');
  expect(clockwise({ orientation: AXIAL }, { rotation: 90, flipHorizontal: true })).toBe('R P L A');
});

test('a transformed view has the letters of an image acquired that way', () => {
  const direction = fc.tuple(...Array(3).fill(fc.integer({ min: -9, max: 9 })));
  fc.assert(
    fc.property(
      direction,
      direction,
      fc.nat(3),
      fc.boolean(),
      fc.boolean(),
      (a, b, turns, flipHorizontal, flipVertical) => {
        fc.pre(Math.hypot(...cross(a, b)) > 0);
        let [right, down] = [unit(a), unit(cross(a, b))];
        const seen = clockwise(
          { orientation: [...right, ...down] },
          { rotation: turns * 90, flipHorizontal, flipVertical },
        );
        for (let i = 0; i < turns; i++) [right, down] = [scaled(down, -1), right];
        expect(seen).toBe(
          clockwise({
            orientation: [...scaled(right, flipHorizontal ? -1 : 1), ...scaled(down, flipVertical ? -1 : 1)],
          }),
        );
      },
    ),
    { seed: 4 },
  );
});
