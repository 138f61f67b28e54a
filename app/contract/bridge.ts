// Kept free of imports: the sandboxed preload script can load no package.

/** The IPC channel on which the page asks for, and is handed, its message port. */
export const PORT_CHANNEL = 'viewbox:port';

/** What the preload script gives the page, as `window.viewbox`. */
export interface Bridge<DroppedFile> {
  /** Asks for the port, which arrives as a window message whose data is `PORT_CHANNEL`. */
  connect(): void;
  /** Empty for a file that is not on disk. */
  pathOf(file: DroppedFile): string;
}
