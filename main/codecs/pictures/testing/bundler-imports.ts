import { createHash } from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { discViewerPage } from '../../../features/media/viewer/bundle-plugin.ts';

const root = resolve(import.meta.dirname, '../../../..');
const self = join(root, 'main/codecs/pictures/testing/bundler-imports.ts');

/** A script that a worker thread can start from, and that runs a TypeScript module through Vite. */
function starterFor(module) {
  const folder = join(root, 'node_modules/.cache/viewbox');
  const path = join(folder, `${createHash('sha1').update(module).digest('hex')}.mjs`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    `${path}.${process.pid}`,
    `import { createServer, createServerModuleRunner, runnerImport } from 'vite';
     const { module } = await runnerImport(${JSON.stringify(self)});
     const server = await createServer({
       root: ${JSON.stringify(root)},
       configFile: false,
       logLevel: 'error',
       optimizeDeps: { noDiscovery: true },
       server: { middlewareMode: true, ws: false, watch: null },
       plugins: [module.bundlerImports()],
     });
     const runner = createServerModuleRunner(server.environments.ssr, { hmr: false });
     export default (await runner.import(${JSON.stringify(module)})).default;`,
  );
  renameSync(`${path}.${process.pid}`, path);
  return path;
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
      return prefix + Buffer.from(query === 'asset' ? id : starterFor(id)).toString('hex');
    },
    load(id) {
      if (!id.startsWith(prefix)) return undefined;
      return `export default ${JSON.stringify(Buffer.from(id.slice(prefix.length), 'hex').toString())};`;
    },
  };
  return [paths, discViewerPage(root)];
}
