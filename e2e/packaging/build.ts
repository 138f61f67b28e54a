import { execFile } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { root } from '../support/data.ts';

/** As `npm run package`, but from a copy, so that nothing can be found in the checkout by luck. Gives the file. */
export async function buildPackage(folder, format) {
  const [project, output] = [join(folder, 'project'), join(folder, 'dist')];
  for (const name of [
    'package.json',
    'electron-builder.yml',
    'LICENSE',
    'README.md',
    'docs',
    'native',
    'assets/icon.png',
  ])
    cpSync(join(root, name), join(project, name), { recursive: true });
  cpSync(resolve(root, process.env.VIEWBOX_OUT ?? 'out'), join(project, 'out'), { recursive: true });
  const options = [
    `--projectDir=${project}`,
    `--config.electronDist=${join(root, 'node_modules/electron/dist')}`,
  ];
  await promisify(execFile)('node', [join(root, 'native/launcher/tasks.js'), 'package', format, ...options], {
    env: { ...process.env, VIEWBOX_SKIP_SETUP: '1', VIEWBOX_DIST: output },
  });
  return join(
    output,
    readdirSync(output).find((name) => /\.(deb|tar\.gz)$/.test(name)),
  );
}
