import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '#main/library/testing/harness';
import { startScript, stopScript } from './scripts';
import { pretendToBe, standIn } from './testing/stand-ins';

function windows() {
  const folder = scratchFolder();
  pretendToBe('win32');
  vi.stubEnv('SystemRoot', folder);
  return [folder, join(folder, 'System32')];
}

test('a batch file is run by cmd.exe, and a caller’s title cannot add a command to it', async () => {
  const [folder, system] = windows();
  const calls = standIn(system, 'cmd.exe', 'echo "$VIEWBOX_SCRIPT $VIEWBOX_CALLING_TITLE" >&2');
  const program = join(folder, '100% & more.CMD');
  const child = startScript(program, { VIEWBOX_CALLING_TITLE: 'CT"&del %a%' });
  expect(await text(child.stderr)).toBe(`${program} CT__del _a_\n`);
  expect(calls()).toEqual([['/d', '/v:off', '/s', '/c', '""%VIEWBOX_SCRIPT%""']]);
});

test('on Windows a script is stopped with what it started', async () => {
  const [folder, system] = windows();
  const calls = standIn(system, 'taskkill.exe');
  standIn(folder, 'slow.exe', 'exec sleep 20');
  const child = startScript(join(folder, 'slow.exe'), {});
  stopScript(child);
  await once(child, 'close');
  expect(calls()).toEqual([['/pid', String(child.pid), '/t', '/f']]);
});
