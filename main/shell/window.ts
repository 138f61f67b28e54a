import { join } from 'node:path';
import { app, BrowserWindow, dialog, type Rectangle } from 'electron';
import { PRODUCT_NAME } from '#app/dicom/identity';
import { recallPlacement, savePlacement, type Placement } from './bounds';
import { allowCompanion } from './companion';
import icon from '../../assets/icon.png?asset';
import { PAGE_URL } from './protocol';

const CRASH_LIMIT = 3;
const CRASH_PERIOD_MS = 60_000;

function reloadAfterCrashes(window: BrowserWindow): void {
  let crashes: number[] = [];
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'clean-exit' || window.isDestroyed()) return;
    console.error(`The window's process ended (${reason}).`);
    crashes = [...crashes.filter((at) => Date.now() - at < CRASH_PERIOD_MS), Date.now()];
    if (crashes.length < CRASH_LIMIT) return void setImmediate(() => window.webContents.reload());
    void dialog
      .showMessageBox(window, {
        type: 'error',
        message: 'The window keeps crashing.',
        detail: 'The library is safe and is still receiving. An open study may be the cause.',
        buttons: ['Reopen without studies', 'Quit'],
      })
      .then(async ({ response }) => {
        if (response !== 0) return app.quit();
        await window.webContents.session.clearStorageData({ storages: ['localstorage'] });
        window.webContents.reload();
      });
  });
}

function createWindow(preload: string, { bounds, maximized, zoom }: Placement): BrowserWindow {
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 900,
    minHeight: 560,
    title: PRODUCT_NAME,
    icon,
    backgroundColor: '#0b0d10',
    autoHideMenuBar: true,
    webPreferences: {
      preload,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      v8CacheOptions: 'bypassHeatCheck',
      zoomFactor: zoom,
    },
  });
  if (maximized) window.maximize();
  window.webContents.on('will-frame-navigate', (event) => {
    // The page reloads itself when the user changes.
    if (!event.isMainFrame || event.url !== PAGE_URL) event.preventDefault();
  });
  allowCompanion(window);
  reloadAfterCrashes(window);
  window.loadURL(PAGE_URL).catch((error: unknown) => console.error(error));
  return window;
}

export function createFirstWindow(preload: string): BrowserWindow {
  const placementFile = join(app.getPath('userData'), 'placement.json');
  const window = createWindow(preload, recallPlacement(placementFile));
  return window.on('close', () => savePlacement(placementFile, window));
}

/** Fills the `free` monitor, or else lies over the first window. */
export function createFurtherWindow(
  preload: string,
  first: BrowserWindow,
  free: Rectangle | undefined,
): BrowserWindow {
  const { x, y, width, height } = first.getBounds();
  const bounds = free ?? { x: x + 40, y: y + 40, width: width - 80, height: height - 80 };
  return createWindow(preload, { bounds, maximized: !!free, zoom: first.webContents.getZoomFactor() });
}
