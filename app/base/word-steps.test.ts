import { expect, test } from 'vitest';
import { fromSteps, toSteps } from './word-steps';

test('any bytes come back exactly, at odd lengths and with the widest steps too', () => {
  let state = 7;
  const next = () => (state = (state * 48271) % 2147483647);
  for (let length = 0; length < 300; length++) {
    const bytes = Uint8Array.from({ length }, () => [0, 255, 128, 127, next()][next() % 5]);
    expect(fromSteps(toSteps(bytes))).toEqual(bytes);
  }
});
