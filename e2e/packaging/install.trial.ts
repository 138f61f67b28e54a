import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../support/data.ts';
import { test } from '../support/window.ts';
import { buildPackage } from './build.ts';
import { checkCommands, checkWindow, ordinaryUser } from './installed.ts';

test.setTimeout(1_200_000);

test('the portable archive works where an ordinary user unpacks it', async ({ folder }) => {
  const archive = await buildPackage(folder, 'archive');
  const user = ordinaryUser(folder);
  await user.run('tar', '-xzf', archive, '--one-top-level=app', '--strip-components=1');
  const command = join(user.home, 'app/bin/viewbox');
  await checkWindow(user, folder, command, [join(user.home, 'app/viewbox')]);
  await checkCommands(user, folder, command);
});

test('npm installs the last commit from a git URL for an ordinary user', async ({ folder }) => {
  const registry = execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim();
  const user = ordinaryUser(folder, { PATH: process.env.PATH, npm_config_registry: registry });
  execFileSync('git', ['-C', root, 'bundle', 'create', join(folder, 'viewbox.bundle'), 'HEAD'], {
    stdio: 'pipe',
  });
  await user.run('git', 'clone', join(folder, 'viewbox.bundle'), 'source');
  await user.run('git', '-C', 'source', 'switch', '-c', 'release');
  const url = `git+${pathToFileURL(join(user.home, 'source')).href}#release`;
  await user.run('npm', 'install', '--global', '--prefix', join(user.home, 'npm'), url);
  const command = join(user.home, 'npm/bin/viewbox');
  await user.run(command, 'list');
  const cache = join(user.home, '.cache/viewbox');
  const app = join(
    cache,
    readdirSync(cache).find((name) => /^\w{16}$/.test(name)),
  );
  await checkWindow(user, folder, command, [join(app, 'node_modules/electron/dist/electron'), app]);
  await checkCommands(user, folder, command);
});
