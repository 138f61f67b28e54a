// Kept free of imports: the sandboxed preload script can load no package.

/** The IPC channel between the page and the shell. */
export const CHANNEL = 'viewbox';

/** What the preload script gives the page, as `window.viewbox`. */
export interface Bridge<DroppedFile> {
  /** Sends `PageMessage`s. `ShellMessage`s come back as window messages. */
  send(messages: object[]): void;
  /** Empty for a file that is not on disk. */
  pathOf(file: DroppedFile): string;
}
