// Set-up keeps to the Electron that its fallback can also supply. A package should have one that still gets fixes.
import { readFileSync } from 'node:fs';
import { say } from '../launcher/messages.js';
import { downloadArchive } from './download.js';
import { electronPackage } from './location.js';

/** @import { Release } from './download.js' */

/** @returns {Release} */
const currentRelease = () => JSON.parse(readFileSync(new URL('current.json', import.meta.url), 'utf8'));

/**
 * What to tell electron-builder so that it packages the current Electron. Nothing, where that cannot be downloaded.
 * @param {string} root
 * @param {Release} release
 * @returns {Promise<string[]>}
 */
export async function currentElectronOptions(root, release = currentRelease()) {
  const { version } = release;
  try {
    const archive = await downloadArchive(electronPackage(root), release);
    say(`Packaging Electron ${version}.`);
    return [`--config.electronDist=${archive}`, `--config.electronVersion=${version}`];
  } catch (error) {
    say(
      `Electron ${version} could not be downloaded (${/** @type {Error} */ (error).message}). This package gets the older one from set-up, which is out of support. Do not publish it.`,
    );
    return [];
  }
}
