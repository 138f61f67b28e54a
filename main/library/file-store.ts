import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statfsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { renameFileSync } from '#native/files/rename';
import type { Chunks } from '../base/files/chunks';
import { openDicomFile, type OpenDicomFile } from '../base/files/dicom-file';
import { FolderSyncs, makeFolder, syncFile, syncFolder } from '../base/files/durable';
import { writeChunks } from '../base/files/file-writer';
import type { LargeObjectLock } from '../base/files/large-objects';
import { BinIndex } from './bin-index';
import type { StoredFile } from './catalog';
import { needSpace, type Reserve } from './reserve';

const FILES_PER_FOLDER = 1000;
const SPACE_CHECK_BYTES = 16 * 2 ** 20;

/** The checksum that a library file's name ends in. */
export function checksumInName(path: string): string | undefined {
  return /^(?:files\/\d{6}\/\d{3}|held\/[\da-f-]{36})-([\da-f]{8})\.dcm$/.exec(path)?.[1];
}

/**
 * The library's files. They are numbered as they arrive, a thousand to a folder, so that after a crash only
 * the last folders need a look. Names end in the checksum, so a torn file is known even without the index.
 */
export class FileStore {
  /** Files that have their final name but are still being decided on. */
  readonly undecided = new Set<string>();
  /** Files that transfers are reading, and where each went if the bin was emptied meanwhile. */
  readonly inTransfer = new Map<string, { count: number; rescued?: string }>();
  readonly bin: BinIndex;
  private readonly syncing = new Map<string, Promise<void>>();
  private readonly folderSyncs = new FolderSyncs();
  private next: number | undefined;
  private current: { folder: string; made: Promise<void> } | undefined;

  constructor(
    readonly root: string,
    private readonly reserveMegabytes: () => number,
  ) {
    this.bin = new BinIndex(root);
  }

  absolute(path: string): string {
    return join(this.root, path);
  }

  freeBytes(): number {
    return this.space().free;
  }

  /** In bytes, of the volume that holds the images. What only the system may use is left out, as `df` does. */
  space(): { free: number; used: number } {
    const { bavail, bfree, blocks, bsize } = statfsSync(this.absolute('files'));
    return { free: bavail * bsize, used: (blocks - bfree) * bsize };
  }

  get reserve(): Reserve {
    return { folder: this.absolute('files'), megabytes: this.reserveMegabytes() };
  }

  needSpace(bytes: number): void {
    needSpace(this.reserve, bytes);
  }

  /** A name for a file that is to be staged. */
  incomingPath(): string {
    return `incoming/${randomUUID()}`;
  }

  /** Writes to `incoming`, which is emptied at each start. Nothing is left there on failure. */
  async stage(chunks: Chunks): Promise<StoredFile> {
    this.needSpace(0);
    const path = this.incomingPath();
    let checkedAt = 0;
    const checkSpace = (size: number): void => {
      if (size - checkedAt < SPACE_CHECK_BYTES) return;
      this.needSpace(0);
      checkedAt = size;
    };
    const diskBusy = this.syncing.size + this.undecided.size > 0;
    try {
      return { path, ...(await writeChunks(this.absolute(path), chunks, checkSpace, diskBusy)) };
    } catch (error) {
      this.discard(path);
      throw error;
    }
  }

  /** Opens a file that is being taken in. Inflating it is held to the reserve, as writing it was. */
  openNew({ path }: StoredFile, turn?: LargeObjectLock): Promise<OpenDicomFile> {
    const room = { folder: this.absolute('incoming'), need: (bytes: number) => this.needSpace(bytes) };
    return openDicomFile(this.absolute(path), room, turn);
  }

  /** The next name under `files`, in a folder that is already durable. */
  async allocate(checksum: string): Promise<string> {
    this.next ??= this.findNext();
    const number = this.next++;
    const folder = `files/${String(Math.floor(number / FILES_PER_FOLDER)).padStart(6, '0')}`;
    if (this.current?.folder !== folder) this.current = { folder, made: makeFolder(this.absolute(folder)) };
    try {
      await this.current.made;
    } catch (error) {
      this.current = undefined;
      throw error;
    }
    return `${folder}/${String(number % FILES_PER_FOLDER).padStart(3, '0')}-${checksum}.dcm`;
  }

  private findNext(): number {
    const numbers = (folder: string, pattern: RegExp): number[] =>
      readdirSync(this.absolute(folder))
        .filter((name) => pattern.test(name))
        .map((name) => parseInt(name, 10));
    const folder = numbers('files', /^\d{6}$/).reduce((a, b) => Math.max(a, b), -1);
    if (folder < 0) return 0;
    return (
      folder * FILES_PER_FOLDER +
      Math.max(-1, ...numbers(`files/${String(folder).padStart(6, '0')}`, /^\d{3}-/)) +
      1
    );
  }

  /** Sets the disk to work on a staged file that is likely to be published, while it is being examined. */
  beginSync({ path }: StoredFile): void {
    const synced = syncFile(this.absolute(path));
    // `publish` meets a failure.
    synced.catch(() => undefined);
    this.syncing.set(path, synced);
  }

  /** Gives a staged file its name and makes it durable. It is then undecided. */
  async publish(staged: StoredFile): Promise<StoredFile> {
    const path = await this.allocate(staged.checksum);
    const target = this.absolute(path);
    renameFileSync(this.absolute(staged.path), target);
    this.undecided.add(path);
    const synced = this.syncing.get(staged.path) ?? syncFile(target);
    this.syncing.delete(staged.path);
    // Synced together, the file and its name share one commit of the file system's journal.
    const results = await Promise.allSettled([synced, this.folderSyncs.sync(dirname(target))]);
    const failure = results.find((result) => result.status === 'rejected');
    if (!failure) return { ...staged, path };
    this.discard(path);
    throw failure.reason;
  }

  /** Moves files durably. One that has already moved, or is gone, is passed over. */
  async move(moves: readonly { from: string; to: string }[]): Promise<void> {
    const touched = new Set<string>();
    for (const { from, to } of moves) {
      if (from !== to && existsSync(this.absolute(from)))
        renameFileSync(this.absolute(from), this.absolute(to));
      this.undecided.delete(from);
      touched.add(dirname(this.absolute(to))).add(dirname(this.absolute(from)));
    }
    for (const folder of touched) if (existsSync(folder)) await syncFolder(folder);
  }

  /** For a file that was never acknowledged. If it cannot be removed now, the next start deals with it. */
  discard(path: string): void {
    this.undecided.delete(path);
    this.syncing.delete(path);
    try {
      rmSync(this.absolute(path), { force: true });
    } catch {
      // See above.
    }
  }

  /** Every file under a folder, in the order of arrival, skipping subfolders that sort before `from`. */
  *list(folder: string, from = ''): Generator<string> {
    const entries = readdirSync(this.absolute(folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = `${folder}/${entry.name}`;
      if (!entry.isDirectory()) yield path;
      else if (path >= from) yield* this.list(path);
    }
  }
}
