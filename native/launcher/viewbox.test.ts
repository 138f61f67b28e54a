import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createProject, realRoot } from './testing/project';

const soon = (read) => expect.poll(read, { timeout: 20_000 });

describe.runIf(process.platform === 'linux')('the launcher', () => {
  test('sets up on first use, on standard error only, and not again', async () => {
    const project = createProject();
    const first = await project.run(['list', '-k', 'a b']);
    expect(JSON.parse(first.stdout)).toMatchObject({ args: ['list', '-k', 'a b'], cwd: project.folder });
    expect(first.stderr).toBe('viewbox: Installing dependencies.\nviewbox: Building.\n');
    expect(await project.run(['list'])).toMatchObject({ status: 0, stderr: '' });
    expect(project.steps()).toEqual(['npm ci', 'build']);
  });

  test('rebuilds when a source is added or removed, but not for a test, and never runs a stale build', async () => {
    const project = createProject();
    await project.run(['list']);
    project.write('project/main/new.test.ts', '');
    await project.run(['list']);
    project.write('project/main/broken.ts', '');
    expect(await project.run(['list'])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('Noise from the builder'),
    });
    rmSync(project.at('project/main/broken.ts'));
    expect((await project.run(['list'])).status).toBe(0);
    expect(project.steps()).toEqual(['npm ci', 'build', 'build', 'build']);
  });

  test('updates dependencies in place when the lock file asks for others', async () => {
    const project = createProject();
    await project.run(['list']);
    project.write(
      'project/package-lock.json',
      '{ "packages": { "node_modules/new": { "version": "1.0.0" } } }',
    );
    await project.run(['list']);
    expect(project.steps()).toEqual(['npm ci', 'build', 'npm install', 'build']);
  });

  test('sets up once when several start together, past a lock that a killed set-up left', async () => {
    const project = createProject();
    mkdirSync(project.at('project/.setup-lock'));
    utimesSync(project.at('project/.setup-lock'), 1, 1);
    const results = await Promise.all([1, 2, 3].map(() => project.run(['list'])));
    expect(results.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(project.steps()).toEqual(['npm ci', 'build']);
  });

  test("builds an installation in the user's cache, and leaves the installation alone", async () => {
    const project = createProject({ checkout: false });
    expect((await project.run(['list'])).stderr).toContain(project.at('home/.cache/viewbox'));
    expect(await project.run(['list'])).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(project.at('project')).sort()).toEqual(['main', 'native', 'package.json']);
    project.write('project/main/cli.js', 'console.log("upgraded")');
    expect((await project.run(['list'])).stdout).toBe('upgraded\n');
  });

  test('passes on standard input, the exit status and signals', async () => {
    const project = createProject();
    expect((await project.run(['check'])).status).toBe(3);
    const piped = project.start(['import']);
    piped.child.stdin.end('from the pipe');
    expect((await piped.ended).stdout).toContain('from the pipe');
    for (const [signal, end] of [
      ['SIGTERM', { status: 7 }],
      ['SIGHUP', { signal: 'SIGHUP' }],
    ]) {
      const { child, output, ended } = project.start(['serve', '--wait']);
      await soon(() => output.stdout).toContain('waiting');
      child.kill(signal);
      expect(await ended).toMatchObject(end);
    }
  });

  test('takes its child with it when it is killed', async () => {
    const { child, output, ended } = createProject().start(['serve', '--wait']);
    await soon(() => output.stdout).toContain('waiting');
    child.kill('SIGKILL');
    expect((await ended).stdout).toContain('orphaned');
  });

  test('with no display, npm start serves and viewbox explains', async () => {
    const project = createProject();
    const started = await project.run(['start', '--library', 'x'], { script: 'tasks.js' });
    expect(started.stderr).toContain('There is no display');
    expect(JSON.parse(started.stdout).args).toEqual(['serve', '--library', 'x']);
    expect(await project.run([])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('viewbox serve'),
    });
  });

  test('prints the exact command for system packages that it cannot install', async () => {
    const project = createProject();
    project.write('bin/ldd', '#!/bin/sh\necho "libnss3.so => not found"', 0o755);
    project.write('bin/apt-get', '#!/bin/sh\nexit 100', 0o755);
    expect(await project.run(['list'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('sudo apt-get install --no-install-recommends libgtk-3-0 libnss3'),
    });
  });

  test.runIf(process.arch === 'x64')(
    'tries the download first, and names what the fallback lacks',
    async () => {
      const asked = [];
      const mirror = createServer(
        (request, response) => (asked.push(request.url), response.writeHead(404).end()),
      ).listen(0, '127.0.0.1');
      await once(mirror, 'listening');
      onTestFinished(() => void mirror.close());
      const project = createProject();
      rmSync(project.at('modules/electron/path.txt'));
      for (const name of ['package.json', 'checksums.json', 'install.js'])
        copyFileSync(join(realRoot, 'node_modules/electron', name), project.at(`modules/electron/${name}`));
      symlinkSync(join(realRoot, 'node_modules/@electron'), project.at('modules/@electron'));

      const { status, stderr } = await project.run(['list'], {
        env: { ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/` },
      });
      expect(asked).toEqual(['/v41.1.0/electron-v41.1.0-linux-x64.zip']);
      expect(stderr).toMatch(/The download failed.*404.*needs micromamba on PATH/s);
      expect(status).toBe(1);
    },
  );
});
