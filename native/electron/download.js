import { createRequire } from 'node:module';
import { join } from 'node:path';
import { run } from '../launcher/programs.js';

const CONNECT_MS = 5000;
const SILENCE_MS = 20_000;

/** @typedef {{ version: string, checksums: Record<string, string> }} Release */

/**
 * Fetches an official build into the cache, with short time-outs, and checks its sum.
 * @param {string} folder The electron package, whose downloader is used.
 * @param {Release} release
 * @returns {Promise<string>} The archive's path.
 */
export function downloadArchive(folder, { version, checksums }) {
  // `quiet` alone leaves a timer for the progress bar, which holds this process for 30 s after a failure.
  process.env.ELECTRON_GET_NO_PROGRESS = '1';
  return createRequire(join(folder, 'install.js'))('@electron/get').downloadArtifact({
    version,
    artifactName: 'electron',
    checksums,
    cacheRoot: process.env.electron_config_cache,
    downloadOptions: {
      quiet: true,
      retry: 0,
      timeout: { lookup: CONNECT_MS, connect: CONNECT_MS, secureConnect: CONNECT_MS, socket: SILENCE_MS },
    },
  });
}

/**
 * The official build. Its installer would wait minutes on a network that drops packets, so the archive is fetched
 * first, and the installer then finds it in its cache.
 * @param {string} folder The electron package.
 * @param {string} version
 */
export async function download(folder, version) {
  const installer = join(folder, 'install.js');
  await downloadArchive(folder, { version, checksums: createRequire(installer)('./checksums.json') });
  const { ELECTRON_SKIP_BINARY_DOWNLOAD, ...env } = process.env;
  await run([process.execPath, installer], { env });
}
