import * as fs from 'node:fs';
import * as promises from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { pretendToBe, standIn } from '../testing/stand-ins';
import { makeFolders } from './folders';
import { makePrivateFile, makePrivateFolder } from './private';
import { renameFile, renameFileSync } from './rename';
import { openSqlite } from './sqlite';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, mkdirSync: vi.fn(real.mkdirSync), renameSync: vi.fn(real.renameSync) };
});
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return { ...real, rename: vi.fn(real.rename) };
});

const failing = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

let folder;
beforeEach(() => {
  vi.resetAllMocks();
  folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'viewbox-native-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
});

test('the root of a drive counts as made, and a folder that may not be made does not', () => {
  fs.mkdirSync.mockImplementation(failing('EPERM'));
  expect(() => makeFolders(folder)).not.toThrow();
  expect(() => makeFolders(join(folder, 'new'))).toThrow('EPERM');
});

test.each([
  [renameFileSync, fs.renameSync],
  [renameFile, promises.rename],
])('a rename waits for a virus scanner on Windows, and for nothing else', async (act, system) => {
  const [from, to] = [join(folder, 'a'), join(folder, 'b')];
  const move = async () => act(from, to);
  fs.writeFileSync(from, 'image');
  system.mockImplementationOnce(failing('EPERM'));
  await expect(move()).rejects.toThrow('EPERM');
  pretendToBe('win32');
  for (const code of ['EPERM', 'EBUSY', 'EACCES']) system.mockImplementationOnce(failing(code));
  await move();
  expect(fs.readFileSync(to, 'utf8')).toBe('image');
  await expect(move()).rejects.toThrow('ENOENT');
});

test('a lock that never ends is reported', () => {
  pretendToBe('win32');
  using _ = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  fs.renameSync.mockImplementation(failing('EBUSY'));
  expect(() => renameFileSync('a', 'b')).toThrow('EBUSY');
});

/** Lists a path as private if its name says so, or as a German Windows lists a folder on a data drive. */
function windows(onGrant = '') {
  pretendToBe('win32');
  vi.stubEnv('SystemRoot', folder);
  const system = join(folder, 'System32');
  standIn(system, 'whoami.exe', String.raw`printf '%s\r\n' '"klinik\anna","S-1-5-21-1-2-3-1001"'`);
  const calls = standIn(
    system,
    'icacls.exe',
    String.raw`[ -n "$2" ] && { ${onGrant || 'exit 0'}; }
case "$1" in
  */private) printf '%s\r\n' "$1 VORDEFINIERT\Administratoren:(OI)(CI)(F)" '  NT-AUTORITÄT\SYSTEM:(OI)(CI)(F)' '  KLINIK\Anna:(OI)(CI)(F)';;
  */fat*) printf '%s\r\n' "$1" 'Es sind keine Berechtigungen festgelegt.';;
  *) printf '%s\r\n' "$1 VORDEFINIERT\Administratoren:(I)(OI)(CI)(F)" '  VORDEFINIERT\Benutzer:(I)(OI)(CI)(RX)';;
esac`,
  );
  return () => calls().filter((args) => args.length > 1);
}

test('on Windows, private folders and files get an access list, unless they inherit or cannot have one', () => {
  const grants = windows();
  makePrivateFolder(join(folder, 'files'));
  makePrivateFolder(join(folder, 'files/1/2'));
  makePrivateFile(join(folder, 'secrets.json'));
  makePrivateFolder(join(folder, 'private'));
  makePrivateFile(join(folder, 'private/state.db'));
  makePrivateFolder(join(folder, 'fat'));
  const list = (name, rights) => [
    join(folder, name),
    '/inheritance:r',
    '/grant:r',
    ...['S-1-5-21-1-2-3-1001', 'S-1-5-18', 'S-1-5-32-544'].map((sid) => `*${sid}:${rights}`),
    '/q',
  ];
  expect(grants()).toEqual([list('files', '(OI)(CI)F'), list('secrets.json', 'F')]);
});

test('what cannot be made private is not used', () => {
  windows('exit 5');
  expect(() => makePrivateFolder(join(folder, 'files'))).toThrow(/from other users/);
});

test('databases ask macOS to empty the drive’s cache', () => {
  using db = openSqlite(join(folder, 'a.db'));
  expect(db.prepare('PRAGMA fullfsync').get().fullfsync).toBe(1);
});
