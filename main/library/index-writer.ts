import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Catalog } from './catalog';
import type { Outcome } from './outcome';

/** One object's part in a batch. Both steps run under the library's lock. */
export interface BatchEntry {
  /** Runs in the batch's transaction, and sees the entries before it. False, with nothing changed, declines. */
  add(): boolean;
  /** Runs once the batch is committed. */
  committed(): Outcome;
}

interface Waiting extends PromiseWithResolvers<Outcome | undefined> {
  entry: BatchEntry;
}

interface Indexed {
  readonly catalog: Catalog;
  exclusively(change: () => void): Promise<void>;
}

/** Commits in one transaction the objects that are ready at the same moment. It never waits for more. */
export class IndexWriter {
  private waiting: Waiting[] = [];

  constructor(private readonly library: Indexed) {}

  /** Undefined if the entry declined or its batch failed. The object must then be admitted by itself. */
  write(entry: BatchEntry): Promise<Outcome | undefined> {
    const waiting = { entry, ...Promise.withResolvers<Outcome | undefined>() };
    if (this.waiting.push(waiting) === 1) void this.flush();
    return waiting.promise;
  }

  private async flush(): Promise<void> {
    const batch = this.waiting;
    // The syncs that ended together are all heard of by then. More join while another change has the lock.
    await nextTurn();
    try {
      await this.library.exclusively(() => {
        this.waiting = [];
        const added = this.library.catalog.db.transaction(() => batch.filter(({ entry }) => entry.add()));
        for (const { entry, resolve, reject } of added) {
          try {
            resolve(entry.committed());
          } catch (error) {
            reject(error);
          }
        }
      });
    } catch {
      // Nothing was committed. By itself, only the object that was at fault meets the error again.
      if (this.waiting === batch) this.waiting = [];
    }
    for (const { resolve } of batch) resolve(undefined);
  }
}
