import { expect, test, vi } from 'vitest';
import { pretendToBe } from '../testing/stand-ins';
import { supervise } from './programs.js';

test('on Windows, where a signal would kill it, the program is told of Ctrl+C and ends by itself', async () => {
  pretendToBe('win32');
  const script = `process.on('message', ({ signal }) => process.exit(signal === 'SIGINT' ? 7 : 1)); console.log('ready')`;
  const ready = Promise.withResolvers();
  using on = vi.spyOn(process, 'on');
  const ended = supervise(
    [process.execPath, '-e', script],
    { stdio: ['ignore', 'pipe', 'pipe', 'ipc'] },
    ready.resolve,
  );
  await ready.promise;
  on.mock.calls.find(([name]) => name === 'SIGINT')[1]('SIGINT');
  expect(await ended).toBe(7);
});
