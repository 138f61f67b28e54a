import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/window.ts';
import { buildPackage } from './build.ts';
import { checkCommands, checkWindow, ordinaryUser } from './installed.ts';

test('the .deb receives and shows every compression, for an ordinary user and from a path with a space', async ({
  folder,
}) => {
  test.skip(process.platform !== 'linux');
  test.setTimeout(300_000);
  const system = join(folder, 'Reading room');
  const listing = execFileSync('dpkg-deb', ['--vextract', await buildPackage(folder, 'deb'), system], {
    encoding: 'utf8',
  });
  for (const name of [
    'applications/viewbox.desktop',
    'apps/viewbox.png',
    'system/viewbox.service',
    'manual/docs/backup.md',
    'main/LICENSES.md',
    'main/piscina/LICENSE',
    'renderer/LICENSES.md',
  ])
    expect(listing).toContain(name);
  expect(listing).not.toContain('node_modules');

  const user = ordinaryUser(folder, { NODE_OPTIONS: '--require=/nothing.js' });
  const [command, app] = [join(system, 'usr/bin/viewbox'), join(system, 'opt/Viewbox/viewbox')];
  await checkWindow(user, folder, command, [app]);
  await checkCommands(user, folder, command);
  expect(existsSync(join(user.home, '.local/share/viewbox/library/index.db'))).toBe(true);
});
