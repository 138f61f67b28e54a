import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

const root = import.meta.dirname;
const out = resolve(root, process.env.VIEWBOX_OUT ?? 'out');

export default defineConfig({
  main: {
    // fflate's Node build declares `require`, and so does the shim that electron-vite adds to its chunk.
    resolve: { alias: [{ find: /^fflate$/, replacement: 'fflate/browser' }] },
    build: {
      outDir: resolve(out, 'main'),
      rollupOptions: {
        input: { shell: 'main/shell/main.ts', cli: 'main/cli/main.ts', engine: 'main/engine/worker.ts' },
        output: { chunkFileNames: '[name]-[hash].js' },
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
    worker: { format: 'es' },
    build: {
      outDir: resolve(out, 'renderer'),
      minify: true,
      rollupOptions: { input: resolve(root, 'renderer/index.html') },
    },
  },
});
