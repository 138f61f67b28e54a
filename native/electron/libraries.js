import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { say, SetupError } from '../launcher/messages.js';
import { attempt, Interrupted } from '../launcher/programs.js';
import { installPackages } from '../launcher/system-packages.js';

/** With what they depend on, these hold every library that Electron loads, even with no window. */
const PACKAGES = ['libgtk-3-0', 'libnss3', 'libasound2', 'libgbm1', 'libx11-xcb1'];
/** Debian's build of ANGLE, which the fallback uses, needs one more. */
const ANGLE_LIBRARY = 'libXNVCtrl.so.0';
const ANGLE_PACKAGE = 'libxnvctrl0';

/** @param {Error} error */
export function goOnWithoutWebGl(error) {
  if (error instanceof Interrupted) throw error;
  say(`${error.message.trim()}\nGoing on without WebGL, so the processor will draw.`);
}

/**
 * @param {string} folder
 * @param {string[]} names
 * @returns {Promise<string[]>}
 */
async function missingLibraries(folder, names) {
  const files = names.map((name) => join(folder, name)).filter(existsSync);
  const report = (await attempt(['ldd', ...files], { env: { ...process.env, LC_ALL: 'C' } })) ?? '';
  return [...new Set(report.match(/\S+(?= => not found)/g))];
}

/**
 * The Debian packages that a folder of Electron needs.
 * @param {string} folder
 * @returns {Promise<string[]>}
 */
export async function packagesFor(folder) {
  const needs = (await attempt(['ldd', join(folder, 'libEGL.so'), join(folder, 'libGLESv2.so')])) ?? '';
  return needs.includes(ANGLE_LIBRARY) ? [...PACKAGES, ANGLE_PACKAGE] : PACKAGES;
}

/** @param {string} folder Electron's own. */
export async function ensureLibraries(folder) {
  if (process.platform !== 'linux') return;
  if ((await missingLibraries(folder, ['electron'])).length > 0) {
    await installPackages(PACKAGES, 'Electron');
    const left = await missingLibraries(folder, ['electron']);
    if (left.length > 0)
      throw new SetupError(`Electron needs libraries that this system lacks: ${left.join(', ')}.`);
  }
  if ((await missingLibraries(folder, ['libEGL.so', 'libGLESv2.so'])).includes(ANGLE_LIBRARY))
    await installPackages([ANGLE_PACKAGE], 'WebGL').catch(goOnWithoutWebGl);
}
