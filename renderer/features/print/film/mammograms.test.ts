import { expect, test } from 'vitest';
import { AS_FILED } from '#app/view/view';
import { hungMammograms } from './mammograms';

test('mammograms hang in pairs, back to back and at one scale, and other images stay put', () => {
  const views = {
    LMLO: ['L', 'MLO', ['A', 'FR'], [240, 300]],
    unknown: ['L', 'CC'],
    LCC: ['L', 'CC', ['A', 'R'], [180, 240]],
    RMLO: ['R', 'MLO', ['P', 'FL'], [180, 240]],
    mirroredRCC: ['R', 'CC', ['A', 'L'], [180, 240]],
  };
  const hung = hungMammograms(
    Object.keys(views).map((id) => ({ id, view: AS_FILED })),
    Object.values(views).map(([laterality, view, patientOrientation, extent]) => ({
      projection: { laterality, view, patientOrientation, extent },
    })),
  );
  expect(hung.map(({ id, view }) => [id, view.camera.edge, view.flip, view.rotation])).toEqual([
    ['mirroredRCC', 'right', true, 0],
    ['unknown', undefined, false, 0],
    ['LCC', 'left', false, 0],
    ['RMLO', 'right', false, 0],
    ['LMLO', 'left', false, 0],
  ]);
  expect(hung[0].view.camera.basis).toEqual({ kind: 'field', size: [240, 300] });
});
