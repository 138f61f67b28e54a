import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { State } from '#main/library/state';
import { acknowledgedIn, dataSetOf } from './support/acknowledged';
import { ctSlice, range, writeObjects } from './support/objects';
import { echoscu, storescu } from './support/peers';
import { serve, temporaryFolder, viewbox, viewboxJson } from './support/viewbox';

async function expectKept(library, sentPaths) {
  const stored = new Map(
    (await viewboxJson(library, 'list', '--level', 'instance')).map((row) => [row.SOPInstanceUID, row.path]),
  );
  for (const { uid, bytes } of sentPaths.map(dataSetOf))
    expect(stored.has(uid) && dataSetOf(stored.get(uid)).bytes.equals(bytes), uid).toBe(true);
  expect((await viewboxJson(library, 'check')).problems).toEqual([]);
  expect(readdirSync(join(library, 'incoming'))).toEqual([]);
}

test('whatever was acknowledged survives a kill in mid-transfer', async () => {
  const library = temporaryFolder();
  const acknowledged = [];
  for (const [round, killAfter] of [3, 17, 40, 71].entries()) {
    const server = await serve(library);
    onTestFinished(() => server.stop('SIGKILL'));
    const senders = range(4).map((series) => {
      const paths = writeObjects(
        temporaryFolder(),
        range(80).map((n) => ctSlice(n, { study: round + 1, series, size: 128 })),
      );
      return { paths, output: '' };
    });
    await Promise.all(
      senders.map((sender) => {
        const child = spawn(
          'storescu',
          ['-v', '-aec', 'VIEWBOX', '127.0.0.1', String(server.port), ...sender.paths],
          { env: { ...process.env, TCP_NODELAY: '1' } },
        );
        for (const stream of [child.stdout, child.stderr]) {
          stream.on('data', (text) => {
            sender.output += text;
            if (senders.flatMap(({ output }) => acknowledgedIn(output)).length >= killAfter)
              server.child.kill('SIGKILL');
          });
        }
        return once(child, 'close');
      }),
    );
    await server.done;
    const now = senders.flatMap(({ output }) => acknowledgedIn(output));
    expect(now.length).toBeGreaterThanOrEqual(killAfter);
    acknowledged.push(...now);
    await expectKept(library, acknowledged);
  }

  const state = new State(join(library, 'state.db'));
  expect(state.fault('2.25.1', false)).toMatch(/broke off/);
  state.close();
});

/** A small file system of its own, where this user may mount one. */
function smallDisk() {
  const folder = temporaryFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=12m', 'tmpfs', folder]).status !== 0) return undefined;
  onTestFinished(() => void spawnSync('umount', ['--lazy', folder]));
  return folder;
}

test.for([0, 3])(
  'a disk that fills up, with a reserve of %i MB, refuses with A700 and loses nothing',
  async (reserve, { skip }) => {
    const disk = smallDisk() ?? skip('This user may not mount a file system.');
    const library = join(disk, 'library');
    const ballast = join(disk, 'ballast');
    writeFileSync(ballast, new Uint8Array(6 * 2 ** 20));
    await viewbox(library, 'config', 'set', 'storage.reserveMegabytes', String(reserve));
    const server = await serve(library);
    onTestFinished(() => server.stop('SIGKILL'));

    const paths = writeObjects(
      temporaryFolder(),
      range(40).map((n) => ctSlice(n, { size: 256 })),
    );
    const { output } = await storescu(server.port, paths, '-v', '--no-halt');
    const acknowledged = acknowledgedIn(output);
    expect(acknowledged.length).toBeGreaterThan(5);
    expect(output.match(/Refused: OutOfResources/g)).toHaveLength(paths.length - acknowledged.length);
    expect((await echoscu(server.port)).status).toBe(0);
    await server.stop('SIGKILL');
    await expectKept(library, acknowledged);

    rmSync(ballast);
    const again = await serve(library);
    onTestFinished(() => again.stop('SIGKILL'));
    expect((await storescu(again.port, paths)).status).toBe(0);
    await expectKept(library, paths);
  },
);

test('a library on a disk with no free byte still opens', async ({ skip }) => {
  const disk = smallDisk() ?? skip('This user may not mount a file system.');
  const library = join(disk, 'library');
  await viewbox(library, 'config', 'set', 'storage.reserveMegabytes', '0');
  const paths = writeObjects(temporaryFolder(), [ctSlice(1), ctSlice(2)]);
  await viewboxJson(library, 'import', paths[0]);
  expect(() => writeFileSync(join(disk, 'ballast'), new Uint8Array(13 * 2 ** 20))).toThrow(/ENOSPC/);
  expect(await viewbox(library, 'import', paths[1])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('The disk is full.'),
  });
  await expectKept(library, [paths[0]]);
});
