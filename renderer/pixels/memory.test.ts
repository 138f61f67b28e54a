import { expect, onTestFinished, test, vi } from 'vitest';
import { answers, emit } from '../platform/testing/engine';
import { LEAST_FRAME_BYTES, MemoryShare } from './memory';

vi.mock('../platform/port', () => import('../platform/testing/engine'));

const MIB = 2 ** 20;

test('frames get what volumes leave of the share, and pixels that both hold count once', async () => {
  vi.useFakeTimers();
  vi.stubGlobal('window', globalThis);
  onTestFinished(() => void vi.useRealTimers().unstubAllGlobals());
  const [both, apart] = [{ byteLength: 100 * MIB }, { byteLength: 300 * MIB }];
  const reports = [];
  answers['shell.setMemoryHeld'] = ({ bytes }) => (reports.push(bytes / MIB), 1000 * MIB);
  const frames = { bytes: 150 * MIB, pixels: () => [both], setBudget: (bytes) => (frames.budget = bytes) };
  const volumes = { pixels: () => [both, apart], makeRoom: vi.fn() };
  const memory = new MemoryShare(frames, volumes);

  memory.changed();
  await vi.runAllTimersAsync();
  expect(reports).toEqual([]);

  await memory.start();
  expect([frames.budget, memory.forVolume, reports]).toEqual([700 * MIB, 1000 * MIB, [0, 450]]);

  emit('shell.memoryShare', { bytes: 200 * MIB });
  expect([frames.budget, volumes.makeRoom.mock.calls.length]).toEqual([LEAST_FRAME_BYTES, 1]);

  frames.bytes = 0;
  memory.changed();
  await vi.runAllTimersAsync();
  expect(reports.at(-1)).toBe(300);
});
