import { readFileSync, writeFileSync } from 'node:fs';
import { screen, type BrowserWindow } from 'electron';
import { z } from 'zod';
import { messageOf } from '#app/base/errors';
import { renameFileSync } from '#native/files/rename';

const Placement = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() }),
  maximized: z.boolean(),
  /** Of text and controls. Images keep the display's own pixels. */
  zoom: z.number().min(0.5).max(3),
});
export type Placement = z.infer<typeof Placement>;

function read(file: string): Placement | undefined {
  try {
    return Placement.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

/** Where the window was left, moved onto a monitor that is still there. At first it fills the main one. */
export function recallPlacement(file: string): Placement {
  const saved = read(file);
  if (!saved) {
    const bounds = screen.getPrimaryDisplay().workArea;
    // A 4K display that the system does not scale would make the controls tiny.
    return { bounds, maximized: true, zoom: Math.min(bounds.width, bounds.height) >= 2000 ? 1.5 : 1 };
  }
  const area = screen.getDisplayMatching(saved.bounds).workArea;
  const [width, height] = [
    Math.min(saved.bounds.width, area.width),
    Math.min(saved.bounds.height, area.height),
  ];
  const x = Math.max(area.x, Math.min(saved.bounds.x, area.x + area.width - width));
  const y = Math.max(area.y, Math.min(saved.bounds.y, area.y + area.height - height));
  return { ...saved, bounds: { x, y, width, height } };
}

export function savePlacement(file: string, window: BrowserWindow): void {
  const placement: Placement = {
    bounds: window.isNormal() ? window.getBounds() : window.getNormalBounds(),
    maximized: window.isMaximized(),
    zoom: window.webContents.getZoomFactor(),
  };
  try {
    writeFileSync(`${file}.new`, JSON.stringify(placement), { mode: 0o600 });
    renameFileSync(`${file}.new`, file);
  } catch (error) {
    console.error(`Could not save the window's position: ${messageOf(error)}`);
  }
}
