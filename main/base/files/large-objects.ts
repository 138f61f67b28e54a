import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from 'async-mutex';

// Parsing holds up its thread, and what is parsed takes memory. Both grow with the number of elements, so objects
// that have very many take turns, and ordinary ones and other requests pass between them.

/** An object with more elements than this counts as large. Parsing this many takes some milliseconds. */
export const ORDINARY_ELEMENTS = 50_000;
/** After a parse, the next one waits for this share of its time, so that other work can run. */
const PAUSE_SHARE = 0.25;

const [parsing, keeping] = [new Mutex(), new Mutex()];

export async function parseInTurn<T>(parse: () => T): Promise<T> {
  const release = await parsing.acquire();
  const start = performance.now();
  try {
    return parse();
  } finally {
    // The caller's own work on the result comes before this timer is set.
    setImmediate(() => void sleep((performance.now() - start) * PAUSE_SHARE).then(release));
  }
}

/** For work that keeps its object in memory. Only one such task at a time may hold a large object. */
export class LargeObjectLock implements Disposable {
  private release: (() => void) | undefined;

  async take(): Promise<void> {
    this.release ??= await keeping.acquire();
  }

  [Symbol.dispose](): void {
    this.release?.();
  }
}
