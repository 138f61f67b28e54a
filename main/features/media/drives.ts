import { randomUUID } from 'node:crypto';
import { rmSync, statfsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from 'async-mutex';
import type { Drive, Drives } from '#app/contract/media/export';
import { NO_DISC, type Disc } from '#native/burn/burner';
import { mountedDrives } from '#native/burn/mounted-drives';
import { burner } from '#native/burn/system-burner';
import { makePrivateFolder } from '#native/files/private';
import { explain } from '../../base/files/system-errors';
import type { Library } from '../../library/library';

const POLL_MS = 1000;

/** A private folder that goes when it is disposed of, or else at the next start. */
export function scratchFolder({ store }: Library): Disposable & { path: string } {
  const path = store.absolute(`scratch/${randomUUID()}`);
  makePrivateFolder(path);
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) };
}

/** The drives, each used by one caller at a time: asking a drive anything while it burns can spoil the disc. */
export class DrivePool {
  private readonly turns = new Map<string, Mutex>();
  private readonly burning = new Set<string>();

  constructor(private readonly library: Library) {}

  private inTurn<T>(id: string, work: () => Promise<T>): Promise<T> {
    if (!this.turns.has(id)) this.turns.set(id, new Mutex());
    return this.turns.get(id)!.runExclusive(work);
  }

  /** Undefined while the drive is in use. */
  async inspect(id: string, signal: AbortSignal): Promise<Disc | undefined> {
    return this.burning.has(id) ? undefined : this.inTurn(id, () => burner.inspect(id, signal));
  }

  use<T>(id: string, work: () => Promise<T>): Promise<T> {
    return this.inTurn(id, () => {
      this.burning.add(id);
      return work().finally(() => this.burning.delete(id));
    });
  }

  /** Waits, without limit, until `objection` has nothing against the disc. It is told to `prompt` until then. */
  async waitFor(
    id: string,
    objection: (disc: Disc) => string,
    prompt: (text: string) => void,
    signal: AbortSignal,
  ): Promise<Disc> {
    for (;;) {
      try {
        const disc = await this.inspect(id, signal);
        const text = disc && objection(disc);
        if (disc && !text) return disc;
        if (text) prompt(text);
      } catch (error) {
        // A drive may refuse to answer while a disc is being changed, or while the system has one mounted.
        signal.throwIfAborted();
        prompt(`${objection(NO_DISC)} ${explain(error)}`);
      }
      await sleep(POLL_MS, undefined, { signal });
    }
  }

  async list(signal: AbortSignal): Promise<Drives> {
    const drives: Drive[] = [];
    let cannotBurn = '';
    try {
      const added = this.library.settings().media.drives.map((id) => ({ id, name: id }));
      for (const drive of [...(await burner.list(signal)), ...added]) {
        const disc = await this.inspect(drive.id, signal).catch(() => undefined);
        drives.push({ ...drive, kind: 'optical', ...(disc ?? { ...NO_DISC, state: 'busy' }) });
      }
      if (drives.length === 0) cannotBurn = 'This machine has no disc drive.';
    } catch (error) {
      cannotBurn = explain(error);
    }
    for (const drive of await mountedDrives(signal)) {
      try {
        const { bavail, bfree, blocks, bsize } = statfsSync(drive.id);
        const room = { freeBytes: bavail * bsize, usedBytes: (blocks - bfree) * bsize };
        drives.push({
          ...drive,
          ...room,
          state: 'mounted',
          medium: null,
          volumeName: drive.name,
        });
      } catch {
        // It has been pulled out, or is another user's.
      }
    }
    return { drives, cannotBurn };
  }
}
