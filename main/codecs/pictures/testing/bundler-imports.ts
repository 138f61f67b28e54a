import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { discViewerPage } from '../../../features/media/viewer/bundle-plugin.ts';

const root = resolve(import.meta.dirname, '../../../..');
const bundles = new Map();
let folder;

function bundleFolder() {
  if (folder) return folder;
  // The bundles find their packages from here.
  const cache = join(root, 'node_modules/.cache/viewbox');
  mkdirSync(cache, { recursive: true });
  folder = mkdtempSync(join(cache, 'workers-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function bundle(module, outDir) {
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [bundlerImports()],
    build: {
      ssr: module,
      outDir,
      target: 'esnext',
      rolldownOptions: { output: { entryFileNames: 'worker.mjs', chunkFileNames: '[name]-[hash].mjs' } },
    },
  });
  return join(outDir, 'worker.mjs');
}

/** A script that a worker thread can start from. It is built once in a run. */
function scriptFor(module) {
  if (!bundles.has(module)) bundles.set(module, bundle(module, join(bundleFolder(), String(bundles.size))));
  return bundles.get(module);
}

/** Gives unbundled tests the `?asset`, `?modulePath` and virtual imports that the build has. */
export function bundlerImports() {
  const prefix = '\0bundler-import:';
  const paths = {
    name: 'bundler-imports',
    enforce: 'pre',
    async resolveId(source, importer) {
      const [file, query] = source.split('?');
      if (query !== 'asset' && query !== 'modulePath') return undefined;
      const { id } = await this.resolve(file, importer);
      return prefix + Buffer.from(query === 'asset' ? id : await scriptFor(id)).toString('hex');
    },
    load(id) {
      if (!id.startsWith(prefix)) return undefined;
      return `export default ${JSON.stringify(Buffer.from(id.slice(prefix.length), 'hex').toString())};`;
    },
  };
  return [paths, discViewerPage(root)];
}
