import { screen, type BrowserWindow, type Rectangle } from 'electron';

/** A calibration holds for one monitor at one resolution, so the name has both. */
export function monitorOf(window: BrowserWindow): string {
  const { id, label, size, scaleFactor } = screen.getDisplayMatching(window.getBounds());
  const sides = [size.width, size.height].map((side) => Math.round(side * scaleFactor));
  return `${label.slice(0, 64)} ${id} ${sides.sort((a, b) => b - a).join('×')}`.trim();
}

export function watchMonitor(window: BrowserWindow, changed: (monitor: string) => void): void {
  let last = monitorOf(window);
  const check = (): void => {
    const now = monitorOf(window);
    if (now !== last) changed((last = now));
  };
  window.on('move', check).on('resize', check);
  screen.on('display-metrics-changed', check).on('display-removed', check);
  window.once('closed', () => screen.off('display-metrics-changed', check).off('display-removed', check));
}

/** The work area of a monitor that has none of the windows. */
export function freeMonitor(windows: BrowserWindow[]): Rectangle | undefined {
  const taken = windows.map((window) => screen.getDisplayMatching(window.getBounds()).id);
  return screen.getAllDisplays().find(({ id }) => !taken.includes(id))?.workArea;
}
