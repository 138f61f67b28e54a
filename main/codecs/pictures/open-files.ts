import { statSync } from 'node:fs';
import { PictureError } from '#app/imaging/frame';
import { shownFrames } from '#app/imaging/mosaic';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';

const MAX_KEPT = 8;
/** An open file holds its disk space after deletion, and keeps a disc from being ejected. */
const IDLE_MILLISECONDS = 5000;

const fileFaults: Record<string, string> = {
  ENOENT: 'Its file is missing.',
  ENOTDIR: 'Its file is missing.',
  EACCES: 'Its file may not be read by this user.',
  EISDIR: 'It is a folder, not a file.',
  EIO: 'Its file cannot be read: the disk reports an error.',
};

function explain(error: unknown): never {
  const fault = fileFaults[(error as NodeJS.ErrnoException).code ?? ''];
  throw fault ? new PictureError(fault, { cause: error }) : error;
}

interface Entry {
  stamp: string;
  file: Promise<OpenDicomFile>;
  users: number;
  timer?: NodeJS.Timeout;
}

function stampOf(path: string): string {
  const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
  return `${ino}:${size}:${mtimeNs}:${ctimeNs}`;
}

/** Keeps the multi-frame files in use parsed, for as long as they do not change. */
export class OpenFiles {
  private readonly entries = new Map<string, Entry>();

  /** The file is open only while `read` runs. */
  use<T>(path: string, read: (file: OpenDicomFile) => T | Promise<T>): Promise<T> {
    return this.run(path, read).catch(explain);
  }

  private async run<T>(path: string, read: (file: OpenDicomFile) => T | Promise<T>): Promise<T> {
    const stamp = stampOf(path);
    if (this.entries.get(path)?.stamp !== stamp) this.forget(path);
    const entry = this.entries.get(path) ?? { stamp, file: openDicomFile(path), users: 0 };
    this.entries.delete(path);
    this.entries.set(path, entry);
    entry.users++;
    if (this.entries.size > MAX_KEPT) this.forget(this.entries.keys().next().value!);

    let keep = false;
    try {
      const file = await entry.file;
      keep = shownFrames(file.dataSet) > 1;
      return await read(file);
    } finally {
      entry.users--;
      if (this.entries.get(path) !== entry) this.release(entry);
      else if (!keep) this.forget(path);
      else
        entry.timer =
          entry.timer?.refresh() ?? setTimeout(() => this.forget(path), IDLE_MILLISECONDS).unref();
    }
  }

  close(): void {
    for (const path of [...this.entries.keys()]) this.forget(path);
  }

  private forget(path: string): void {
    const entry = this.entries.get(path);
    if (!entry) return;
    this.entries.delete(path);
    clearTimeout(entry.timer);
    this.release(entry);
  }

  private release(entry: Entry): void {
    // A failure to open has already been given to the entry's users.
    if (entry.users === 0) entry.file.then((file) => file[Symbol.dispose]()).catch(() => undefined);
  }
}
