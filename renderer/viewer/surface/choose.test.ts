import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { chooseBackEnd } from './choose';

const REAL = { device: 'ANGLE (Intel, Iris Xe Graphics, D3D11)', slow: false };

function start(setting, found, more = {}) {
  const gpu = { close: vi.fn() };
  const [chosen, stop] = [vi.fn(), new AbortController()];
  const means = {
    probe: async () => found,
    open: vi.fn(async () => gpu),
    test: async () => undefined,
    ...more,
  };
  const done = chooseBackEnd(setting, means, chosen, stop.signal);
  const reasons = () => chosen.mock.calls.map(([{ reason }]) => reason);
  return { gpu, chosen, stop, means, done, reasons };
}

beforeEach(() => {
  vi.useFakeTimers();
  vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => void vi.useRealTimers());

test.each([
  ['automatic', null, 'no-webgl'],
  ['gpu', null, 'no-webgl'],
  ['cpu', REAL, 'setting'],
  ['automatic', { ...REAL, slow: true }, 'software'],
  [
    'automatic',
    { device: 'ANGLE (Google, Vulkan 1.3.0 (SwiftShader Device (Subzero)))', slow: false },
    'software',
  ],
  [
    'automatic',
    { device: 'ANGLE (Mesa, llvmpipe (LLVM 15.0.6 256 bits), OpenGL 4.5)', slow: false },
    'software',
  ],
  [
    'automatic',
    { device: 'ANGLE (Microsoft, Microsoft Basic Render Driver, D3D11)', slow: false },
    'software',
  ],
])('%s with %j never loads Cornerstone', async (setting, found, reason) => {
  const { done, reasons, means } = start(setting, found);
  await done;
  expect(reasons()).toEqual([reason]);
  expect(means.open).not.toHaveBeenCalled();
});

test('a GPU that matches is chosen by itself, and given up once when its context is lost', async () => {
  const { done, chosen, gpu, means, reasons } = start('automatic', REAL);
  await done;
  expect(chosen).toHaveBeenCalledWith(
    { draws: 'gpu', reason: 'matched', device: REAL.device, software: false },
    gpu,
  );
  const [, failed] = means.open.mock.calls[0];
  failed('context-lost');
  failed('failed');
  vi.runAllTimers();
  expect(reasons()).toEqual(['matched', 'context-lost']);
  expect(gpu.close).toHaveBeenCalledOnce();
});

test.each([
  ['mismatch', async () => ({ pattern: 'slab', wrongPixels: 7 })],
  ['failed', () => Promise.reject(new Error('No shader'))],
])('after a %s the GPU does not draw, even if it is asked for', async (reason, test) => {
  const { done, gpu, reasons } = start('gpu', REAL, { test });
  await done;
  vi.runAllTimers();
  expect(reasons()).toEqual([reason]);
  expect(gpu.close).toHaveBeenCalledOnce();
});

test('a choice that a later setting overtakes says nothing, and closes its GPU', async () => {
  const { done, gpu, stop, reasons } = start('gpu', REAL, { test: async () => stop.abort() });
  await done;
  vi.runAllTimers();
  expect(reasons()).toEqual([]);
  expect(gpu.close).toHaveBeenCalledOnce();
});
