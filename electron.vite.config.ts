import { cpSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { discViewerPage } from './main/features/media/viewer/bundle-plugin.ts';

const root = import.meta.dirname;
const out = resolve(root, process.env.VIEWBOX_OUT ?? 'out');

/** Bundling drops the notices that the libraries' licences ask to be passed on. */
const license = { fileName: 'LICENSES.md' };

/** A native module cannot be bundled, so its scripts and this platform's binary are copied beside the bundle. */
const copyCanvas = {
  name: 'copy-canvas',
  writeBundle(): void {
    const scope = resolve(root, 'node_modules/@napi-rs');
    for (const name of readdirSync(scope).filter((one) => one.startsWith('canvas'))) {
      const wanted = name === 'canvas' ? /\.js$|^package\.json$|^LICENSE$/ : /\.(node|dat)$/;
      for (const file of readdirSync(resolve(scope, name)).filter((one) => wanted.test(one)))
        cpSync(resolve(scope, name, file), resolve(out, 'main/canvas', file));
    }
  },
};

/** Piscina starts its threads from a script in its own folder, so it cannot be bundled either. */
const copyPiscina = {
  name: 'copy-piscina',
  writeBundle(): void {
    for (const name of ['dist', 'package.json', 'LICENSE'])
      cpSync(resolve(root, 'node_modules/piscina', name), resolve(out, 'main/piscina', name), {
        recursive: true,
        filter: (path) => !/\.(ts|map)$/.test(path),
      });
  },
};

/** Only for the page's workers, since Cornerstone does use dcmjs. */
const withoutDcmjs = {
  name: 'without-dcmjs',
  enforce: 'pre' as const,
  resolveId: (id: string): string | undefined =>
    id === 'dcmjs' ? resolve(root, 'renderer/pixels/reading/no-dcmjs.ts') : undefined,
};

export default defineConfig({
  main: {
    plugins: [copyCanvas, copyPiscina, discViewerPage(root)],
    // fflate's Node build declares `require`, and so does the shim that electron-vite adds to its chunk.
    resolve: { alias: [{ find: /^fflate$/, replacement: 'fflate/browser' }] },
    build: {
      outDir: resolve(out, 'main'),
      license,
      rollupOptions: {
        input: {
          shell: 'main/shell/main.ts',
          cli: 'main/cli/main.ts',
          engine: 'main/engine/worker.ts',
          frames: 'main/core/frame-worker.ts',
        },
        external: ['@napi-rs/canvas', 'piscina'],
        output: {
          chunkFileNames: '[name]-[hash].js',
          paths: { '@napi-rs/canvas': './canvas/index.js', piscina: './piscina/dist/esm-wrapper.mjs' },
        },
      },
    },
  },
  preload: {
    build: {
      outDir: resolve(out, 'preload'),
      // A sandboxed preload script cannot be an ES module.
      rollupOptions: {
        input: 'main/shell/preload.ts',
        output: { format: 'cjs', entryFileNames: 'preload.cjs' },
      },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [react()],
    worker: { format: 'es', plugins: () => [withoutDcmjs] },
    build: {
      outDir: resolve(out, 'renderer'),
      minify: true,
      license,
      rollupOptions: { input: resolve(root, 'renderer/index.html') },
    },
  },
});
