import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '#main/library/testing/harness';
import { reply, server } from '#main/network/web/testing/scripted-server';
import { say } from '../launcher/messages.js';
import { realRoot } from '../launcher/testing/project';
import { standIn } from '../testing/stand-ins';
import { currentElectronOptions } from './current.js';
import { assembleFromMirrors } from './fallback.js';
import { ensureLibraries } from './libraries.js';

vi.mock('../launcher/messages.js', async (original) => ({ ...(await original()), say: vi.fn() }));
beforeEach(() => {
  say.mockClear();
  onTestFinished(() => void vi.unstubAllEnvs());
});

/** A folder that is all of PATH. */
function programs() {
  const bin = scratchFolder();
  symlinkSync('/bin/cp', join(bin, 'cp'));
  vi.stubEnv('PATH', bin);
  return bin;
}

test.runIf(process.arch === 'x64').each([
  ['offers only a later Chromium', ['apt-get', 'apt-cache', 'dpkg-deb']],
  ['is not there', []],
])('the fallback gives an Electron without WebGL where apt %s', async (_, tools) => {
  const [bin, carrier] = [programs(), scratchFolder()];
  const inside = join(carrier, 'usr/pgadmin4/bin');
  mkdirSync(inside, { recursive: true });
  writeFileSync(join(inside, 'pgadmin4'), '');
  symlinkSync('nowhere', join(inside, 'libEGL.so'));
  const listing = '{"url": "file:///pgadmin4-desktop-9.11-h123220d_1.conda"}';
  standIn(bin, 'micromamba', `if [ $1 = search ]; then echo '${listing}'; else cp -R '${carrier}' "$5"; fi`);
  for (const name of tools) standIn(bin, name, 'echo "chromium-common | 151.0.1-1 | stable"');
  const destination = join(scratchFolder(), 'dist');
  await assembleFromMirrors('41.1.0', destination);
  expect(readdirSync(destination)).toEqual(['electron']);
  expect(say).toHaveBeenCalledWith(expect.stringContaining('without WebGL'));
});

test('a system library that only WebGL needs does not stop set-up', async () => {
  const [bin, folder] = [programs(), scratchFolder()];
  for (const name of ['electron', 'libGLESv2.so']) writeFileSync(join(folder, name), '');
  standIn(bin, 'ldd', 'case "$*" in *libGLES*) echo "libXNVCtrl.so.0 => not found";; esac');
  await ensureLibraries(folder);
  expect(say).toHaveBeenCalledWith(expect.stringMatching(/libxnvctrl0.*without WebGL/s));
});

test.each([
  ['is packaged', 200, 'archive', true],
  ['is passed over where it cannot be had', 404, '', false],
  ['is passed over if it is not the pinned one', 200, 'tampered', false],
])('the current Electron %s', async (_, status, body, isUsed) => {
  const mirror = await server((response) => reply(response, status, 'application/zip', body));
  vi.stubEnv('ELECTRON_MIRROR', `${mirror.url}/`);
  vi.stubEnv('electron_config_cache', scratchFolder());
  const name = `electron-v45.0.0-${process.platform}-${process.arch}.zip`;
  const checksums = { [name]: createHash('sha256').update('archive').digest('hex') };
  const options = await currentElectronOptions(realRoot, { version: '45.0.0', checksums });
  expect(mirror.requests.map(({ path }) => path)).toEqual([`/web/v45.0.0/${name}`]);
  expect(
    options.map((one) => one.split('=')[1]).map((one) => (existsSync(one) ? readFileSync(one, 'utf8') : one)),
  ).toEqual(isUsed ? ['archive', '45.0.0'] : []);
  expect(say).toHaveBeenCalledWith(expect.stringMatching(isUsed ? /^Packaging/ : /out of support/));
});
