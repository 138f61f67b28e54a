import { createRequire } from 'node:module';
import { join } from 'node:path';
import { run } from '../launcher/programs.js';

const CONNECT_MS = 5000;
const SILENCE_MS = 20_000;

/**
 * The official build. Its installer would wait minutes on a network that drops packets, so the installer's own
 * downloader is run first with short time-outs, and the installer then finds the archive in its cache.
 * @param {string} folder The electron package.
 * @param {string} version
 */
export async function download(folder, version) {
  const installer = join(folder, 'install.js');
  const require = createRequire(installer);
  // `quiet` alone leaves a timer for the progress bar, which holds this process for 30 s after a failure.
  process.env.ELECTRON_GET_NO_PROGRESS = '1';
  await require('@electron/get').downloadArtifact({
    version,
    artifactName: 'electron',
    checksums: require('./checksums.json'),
    cacheRoot: process.env.electron_config_cache,
    downloadOptions: {
      quiet: true,
      retry: 0,
      timeout: { lookup: CONNECT_MS, connect: CONNECT_MS, secureConnect: CONNECT_MS, socket: SILENCE_MS },
    },
  });
  const { ELECTRON_SKIP_BINARY_DOWNLOAD, ...env } = process.env;
  await run([process.execPath, installer], { env });
}
