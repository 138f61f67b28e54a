import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '#main/library/testing/harness';
import { standIn } from '../testing/stand-ins';
import { xorrisoBurner } from './xorriso';

const mounts = vi.hoisted(() => ({ path: '' }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return {
    ...fs,
    readFileSync: (path, ...rest) => fs.readFileSync(path === '/proc/mounts' ? mounts.path : path, ...rest),
  };
});

const { signal } = new AbortController();
const DRIVE = '/dev/sr99';
const session = { folder: 'files', volumeName: 'V', append: true, finalize: true };

/** Only stand-ins are on PATH. This xorriso, like the real one, cannot lock a disc that is mounted. */
async function mountedDisc(canUnmount) {
  const folder = scratchFolder();
  mounts.path = join(folder, 'mounts');
  (await import('node:fs')).writeFileSync(mounts.path, `${DRIVE} /media/ann/MY\\040DISC iso9660 ro 0 0\n`);
  vi.stubEnv('PATH', folder);
  const busy = `case "$*" in *shared:readonly*) ;; *) [ -s '${mounts.path}' ] && exit 5;; esac`;
  return {
    xorriso: standIn(folder, 'xorriso', `${busy}\necho 'Media status : is written , is appendable'`),
    udisksctl: standIn(folder, 'udisksctl', canUnmount ? `: > '${mounts.path}'` : 'exit 1'),
  };
}

test('a mounted disc is looked at and read as it is, and unmounted only to be burned', async () => {
  const { udisksctl } = await mountedDisc(true);
  expect(await xorrisoBurner.inspect(DRIVE, signal)).toMatchObject({ state: 'open' });
  await xorrisoBurner.read(DRIVE, 'scratch', signal);
  expect(udisksctl()).toEqual([]);
  await xorrisoBurner.burn(DRIVE, session, signal);
  await xorrisoBurner.eject(DRIVE, signal);
  expect(udisksctl()).toEqual([['unmount', '--no-user-interaction', '--block-device', DRIVE]]);
});

test('a disc that stays mounted is named, and not written to', async () => {
  const { xorriso } = await mountedDisc(false);
  await expect(xorrisoBurner.burn(DRIVE, session, signal)).rejects.toThrow('in use at /media/ann/MY DISC');
  expect(xorriso()).toEqual([]);
});
