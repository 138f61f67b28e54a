import { join } from 'node:path';
import { _electron } from '@playwright/test';
import { build } from 'vite';
import { electronPath, sandboxSwitches, windowEnvironment } from '../support/window';

const stockViewer = join(import.meta.dirname, 'stock-viewer');

export function buildStock(folder) {
  return build({
    configFile: false,
    root: stockViewer,
    base: './',
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    worker: { format: 'es' },
    build: { outDir: join(folder, 'page') },
  });
}

/** Stock Cornerstone, serving `folder`, and drawing by its `canvas` or its `webgl` path. */
export async function launchStock(folder, path = 'canvas', switches = []) {
  const app = await _electron.launch({
    executablePath: electronPath,
    args: [...sandboxSwitches, ...switches, join(stockViewer, 'main.cjs')],
    env: { ...windowEnvironment(), STOCK_VIEWER_FOLDER: folder, STOCK_VIEWER_PATH: path },
  });
  try {
    const page = await app.firstWindow();
    await page.waitForFunction('window.openSeries !== undefined');
    return { app, page };
  } catch (error) {
    await app.close();
    throw error;
  }
}
