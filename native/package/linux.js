// Wraps electron-builder's folder as a .deb and a portable archive. Its own targets for those download tools.
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagesFor } from '../electron/libraries.js';
import { run } from '../launcher/programs.js';

const INSTALLED = 'opt/Viewbox';
const ARCHITECTURE = process.arch === 'x64' ? 'amd64' : process.arch;

/** Where each of the project's files goes in the .deb, and its mode. */
const placed = /** @type {const} */ ([
  ['native/package/postinst', 'DEBIAN/postinst', 0o755],
  ['native/package/prerm', 'DEBIAN/prerm', 0o755],
  ['native/package/viewbox.desktop', 'usr/share/applications/viewbox.desktop', 0o644],
  ['native/package/viewbox.service', 'lib/systemd/system/viewbox.service', 0o644],
  ['assets/icon.svg', 'usr/share/icons/hicolor/scalable/apps/viewbox.svg', 0o644],
  ['assets/icon.png', 'usr/share/icons/hicolor/512x512/apps/viewbox.png', 0o644],
  ['LICENSE', 'usr/share/doc/viewbox/copyright', 0o644],
]);

/** @typedef {{ version: string, description: string, author: string }} Manifest */

/**
 * @param {Manifest} manifest
 * @param {string} folder The unpacked application.
 * @returns {Promise<string>}
 */
async function controlOf({ version, description, author }, folder) {
  return `Package: viewbox
Version: ${version}
Architecture: ${ARCHITECTURE}
Maintainer: ${author}
Installed-Size: ${Number.parseInt(await run(['du', '-sk', folder]))}
Depends: ${[...(await packagesFor(folder)), 'passwd'].join(', ')}
Recommends: xorriso, fonts-noto-core, fonts-noto-cjk
Section: science
Priority: optional
Description: ${description}
 Receives, retrieves, shows, prints and publishes medical images.
 It is not a certified medical device.
`;
}

/**
 * @param {string} root The project.
 * @param {string} unpacked
 * @param {Manifest} manifest
 * @returns {Promise<string>} The file's path.
 */
async function deb(root, unpacked, manifest) {
  const tree = join(dirname(unpacked), 'deb');
  const path = join(dirname(unpacked), `viewbox_${manifest.version}_${ARCHITECTURE}.deb`);
  rmSync(tree, { recursive: true, force: true });
  try {
    cpSync(unpacked, join(tree, INSTALLED), { recursive: true });
    for (const [from, to] of placed) cpSync(join(root, from), join(tree, to));
    mkdirSync(join(tree, 'usr/bin'));
    symlinkSync(`../../${INSTALLED}/bin/viewbox`, join(tree, 'usr/bin/viewbox'));
    writeFileSync(join(tree, 'DEBIAN/control'), await controlOf(manifest, unpacked));
    await run(['chmod', '-R', 'u=rwX,go=rX', tree]);
    for (const [, to, mode] of placed) chmodSync(join(tree, to), mode);
    // Chromium's sandbox needs this where users may not make namespaces.
    chmodSync(join(tree, INSTALLED, 'chrome-sandbox'), 0o4755);
    await run(['dpkg-deb', '--root-owner-group', '-Zzstd', '--build', tree, path]);
    return path;
  } finally {
    rmSync(tree, { recursive: true, force: true });
  }
}

/**
 * @param {string} _root
 * @param {string} unpacked
 * @param {Manifest} manifest
 * @returns {Promise<string>} The file's path.
 */
async function archive(_root, unpacked, { version }) {
  const name = `viewbox-${version}-linux-${process.arch}`;
  const path = join(dirname(unpacked), `${name}.tar.gz`);
  const options = ['--owner=0', '--group=0', '--mode=u=rwX,go=rX', `--transform=s,^\\.,${name},`];
  await run(['tar', ...options, '-czf', path, '-C', unpacked, '.']);
  return path;
}

export const formats = { deb, archive };

/**
 * @param {string} root
 * @param {string} output electron-builder's.
 * @param {keyof typeof formats} format
 * @returns {Promise<string>} The file's path.
 */
export function wrap(root, output, format) {
  const unpacked = join(output, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`);
  return formats[format](root, unpacked, JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')));
}
