import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { app, BrowserWindow, screen, type Rectangle } from 'electron';
import { COMPANION_WINDOW } from '#app/contract/shell';
import { recallPlacement, savePlacement } from './bounds';
import icon from '../../assets/icon.png?asset';
import { freeMonitor } from './monitors';

const FIRST_SIZE = { width: 900, height: 1000 };
const companions = new WeakMap<BrowserWindow, BrowserWindow>();
const placementFile = (): string => join(app.getPath('userData'), 'companion-placement.json');

/** Where it was left. At first it is on a free monitor, or else at the right of its opener's. */
function boundsBeside(opener: BrowserWindow): Rectangle {
  if (existsSync(placementFile())) return recallPlacement(placementFile()).bounds;
  const area =
    freeMonitor(BrowserWindow.getAllWindows()) ?? screen.getDisplayMatching(opener.getBounds()).workArea;
  const [width, height] = [Math.min(FIRST_SIZE.width, area.width), Math.min(FIRST_SIZE.height, area.height)];
  return { x: area.x + area.width - width, y: area.y, width, height };
}

/**
 * Lets the page open one empty window and draw in it, and no other. That window makes no requests and goes
 * nowhere. It closes when the page does, so that it never shows a patient after a sign-out or a crash.
 */
export function allowCompanion(opener: BrowserWindow): void {
  const { webContents } = opener;
  webContents.setWindowOpenHandler(({ url, frameName }) =>
    url === 'about:blank' && frameName === COMPANION_WINDOW
      ? {
          action: 'allow',
          overrideBrowserWindowOptions: {
            ...boundsBeside(opener),
            minWidth: 420,
            minHeight: 400,
            icon,
            backgroundColor: '#0b0d10',
            autoHideMenuBar: true,
          },
        }
      : { action: 'deny' },
  );
  webContents.on('did-create-window', (window) => {
    companions.set(opener, window);
    window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
    window.webContents.on('will-frame-navigate', (event) => event.preventDefault());
    window.webContents.setZoomFactor(webContents.getZoomFactor());
    // A window that its page closes gets no `close` event.
    const save = (): void => savePlacement(placementFile(), window);
    window.on('blur', save).on('close', save);
  });
  const close = (): void => {
    const window = companions.get(opener);
    if (window && !window.isDestroyed()) window.destroy();
  };
  webContents.on('did-navigate', close).on('render-process-gone', close);
  opener.once('closed', close);
}

export function raiseCompanion(opener: BrowserWindow): void {
  const window = companions.get(opener);
  if (!window || window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.focus();
}
