import { renameSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

// Windows cannot rename a file that another program has open, and a virus scanner opens each new one.

const PAUSE_MS = 20;
/** The whole thread waits for this long at most. */
const BLOCKING_MS = 3000;
/** Scanning a disc image takes a while. */
const WAITING_MS = 60_000;

const mayBeLocked = (error: unknown): boolean =>
  process.platform === 'win32' &&
  ['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '');

/** For a step that nothing else on this thread may come between. */
export function renameFileSync(from: string, to: string): void {
  for (let waited = 0; ; waited += PAUSE_MS) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!mayBeLocked(error) || waited >= BLOCKING_MS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}

export async function renameFile(from: string, to: string): Promise<void> {
  for (let waited = 0; ; waited += PAUSE_MS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!mayBeLocked(error) || waited >= WAITING_MS) throw error;
      await sleep(PAUSE_MS);
    }
  }
}
