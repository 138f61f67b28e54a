import { open, rm, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { makeFolders } from '#native/files/folders';
import { renameFile } from '#native/files/rename';
import type { Chunks } from '../../base/files/chunks';
import { syncFolder } from '../../base/files/durable';

const BATCH_BYTES = 2 ** 21;
const BATCH_CHUNKS = 256;
/** The disk is set to work this often, so that the last sync is short. */
const SYNC_BYTES = 2 ** 25;

export const draftPath = (destination: string, tag: string): string => `${destination}.${tag}.part`;

/** A large file that is written beside its final name. One batch goes to the disk while the next is gathered. */
export class DraftFile implements AsyncDisposable {
  length = 0;
  private batch: { chunk: Uint8Array; from: Chunks | undefined }[] = [];
  private flushed = 0;
  private synced = 0;
  private writing: Promise<unknown> = Promise.resolve();
  private syncing: Promise<unknown> | undefined;

  private constructor(
    readonly path: string,
    private readonly destination: string,
    private readonly handle: FileHandle,
  ) {}

  /** It replaces a draft with the same `tag`, which a crash has left. */
  static async create(destination: string, tag: string): Promise<DraftFile> {
    makeFolders(dirname(destination));
    const path = draftPath(destination, tag);
    await rm(path, { force: true });
    return new DraftFile(path, destination, await open(path, 'wx'));
  }

  private async put(chunks: Uint8Array[], length: number, position: number): Promise<void> {
    const { bytesWritten } = await this.handle.writev(chunks, position);
    if (bytesWritten < length)
      await this.put(
        [Buffer.concat(chunks).subarray(bytesWritten)],
        length - bytesWritten,
        position + bytesWritten,
      );
  }

  private async putBatch(length: number): Promise<void> {
    const { batch } = this;
    const chunks = batch.map(({ chunk }) => chunk);
    await this.put(chunks, length, this.flushed);
    for (const { chunk, from } of batch) from?.spent?.([chunk]);
  }

  /** A failure is met when `writing` is next awaited, and every time after that. */
  private async flush(): Promise<void> {
    await this.writing;
    if (this.length > this.flushed) this.writing = this.putBatch(this.length - this.flushed);
    this.writing.catch(() => undefined);
    [this.batch, this.flushed] = [[], this.length];
    if (this.syncing || this.flushed - this.synced < SYNC_BYTES) return;
    this.synced = this.flushed;
    this.syncing = this.handle.datasync().then(() => (this.syncing = undefined));
    this.syncing.catch(() => undefined);
  }

  private async drain(): Promise<void> {
    await this.flush();
    await this.writing;
  }

  /** `from` is told once the chunk is in the file. */
  async append(chunk: Uint8Array, from?: Chunks): Promise<void> {
    this.length += chunk.length;
    if (this.batch.push({ chunk, from }) >= BATCH_CHUNKS || this.length - this.flushed >= BATCH_BYTES)
      await this.flush();
  }

  async overwrite(position: number, bytes: Uint8Array): Promise<void> {
    await this.drain();
    await this.put([bytes], bytes.length, position);
  }

  async resize(length: number): Promise<void> {
    await this.drain();
    await this.handle.truncate(length);
    this.length = this.flushed = length;
  }

  async close(): Promise<void> {
    await this.drain();
    await this.syncing;
    await this.handle.sync();
    await this.handle.close();
  }

  async publish(): Promise<void> {
    await renameFile(this.path, this.destination);
    await syncFolder(dirname(this.destination));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.allSettled([this.writing, this.syncing]);
    await this.handle.close();
    await rm(this.path, { force: true });
  }
}
