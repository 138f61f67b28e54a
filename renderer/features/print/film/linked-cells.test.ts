import { expect, test } from 'vitest';
import { FITTED } from '#app/view/transform';
import { cameraAfter } from './linked-cells';

const view = (camera, more) => ({ rotation: 0, flip: false, camera, ...more });

test('each breast keeps its own chest wall when all images are zoomed or panned', () => {
  const right = view({ zoom: 2, centre: [0.875, 0.25], edge: 'right' });
  const left = { zoom: 1, centre: [0, 0.5], edge: 'left' };
  expect(cameraAfter(right, right)).toEqual(right.camera);
  expect(cameraAfter(right, view(left))).toEqual({ zoom: 2, centre: [0.125, 0.25], edge: 'left' });
  expect(cameraAfter(right, view(left, { rotation: 180 })).centre).toEqual([0.875, 0.75]);
  expect(cameraAfter(right, view(FITTED))).toEqual({ zoom: 2, centre: [0.5, 0.5] });
  const plain = { zoom: 3, centre: [0.2, 0.3] };
  expect(cameraAfter(view(plain), view(FITTED))).toEqual(plain);
});
