import { mkdirSync, statSync } from 'node:fs';

/** Makes a folder and its parents, unless it is there. */
export function makeFolders(path: string, mode?: number): void {
  try {
    mkdirSync(path, { recursive: true, mode });
  } catch (error) {
    // For the root of a drive, Windows answers EPERM in place of EEXIST.
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EPERM' || !statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}
