import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Mutex } from 'async-mutex';
import { RequestError } from '#app/base/errors';
import type { SkippedFile } from '#app/contract/library';
import { PLACEHOLDER } from '#app/contract/studies';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { revisionOf } from '../../base/files/revision';
import { explain, isDiskFull } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import { derivedUid } from '../description';
import type { FileStore } from '../file-store';
import { ReserveError } from '../reserve';
import { isDicomdir } from './dicomdir';
import type { Deferred } from './walk';

const ANOTHER = 'The DICOMDIR lists one object there, but the file holds another.';

export interface Listed extends Deferred {
  unread: boolean;
  /** Once it has been read: its instance UID as the source lists it. */
  key?: string;
  /** Why the object that the DICOMDIR promises is not there. */
  loss?: string;
}

export function toSkipped({ where, loss = '', study, identity }: Listed): SkippedFile {
  const studyUid = study.StudyInstanceUID;
  identity ??= studyUid.startsWith(PLACEHOLDER)
    ? undefined
    : { studyUid, uid: derivedUid('file', where.name) };
  return {
    path: where.name,
    reason: loss,
    failure: true,
    lost: true,
    listed: true,
    ...(identity && { identity }),
  };
}

/** The files that a source's DICOMDIRs list. Each is read, and unpacked if need be, when it is first wanted. */
export class ListedFiles {
  readonly all: Listed[] = [];
  /** Goes up with each file that is read. */
  version = 0;
  private readonly byUid = new Map<string, Listed[]>();
  /** The study records of which a file has been found to hold the object that is listed. */
  private readonly confirmed = new Set<Listed['study']>();
  private readonly revisions = new Map<string, string>();
  /** One file at a time, which suits a disc, while callers take turns. */
  private readonly turns = new Mutex();
  private closed = false;

  /** @param take Indexes a file, and returns its key. */
  constructor(
    private readonly store: FileStore,
    private readonly scratch: string,
    private readonly take: (file: OpenDicomFile, name: string) => Promise<string>,
  ) {}

  add(found: Deferred): void {
    const { where, dicomdir, study, series, uid } = found;
    const file: Listed =
      'fault' in where ? { ...found, unread: false, loss: where.fault } : { ...found, unread: true };
    if (dicomdir && !this.revisions.has(dicomdir)) this.revisions.set(dicomdir, revisionOf(dicomdir));
    this.all.push(file);
    for (const key of new Set([study.StudyInstanceUID, series.SeriesInstanceUID, uid])) {
      if (!this.byUid.has(key)) this.byUid.set(key, []);
      this.byUid.get(key)!.push(file);
    }
  }

  /** Those that are listed under a study's, series' or instance's UID. */
  under(uid: string): readonly Listed[] {
    return this.byUid.get(uid) ?? [];
  }

  /**
   * Whether the file was read and is the object that is listed. So it is, too, where a whole study has other UIDs
   * than are listed, which is what a program leaves that de-identifies the files and keeps the DICOMDIR.
   */
  answers(file: Listed): file is Listed & { key: string } {
    const { key, loss, study } = file;
    return key !== undefined && (!loss || (!this.confirmed.has(study) && !this.byUid.has(key)));
  }

  /** The next disc in a drive may have the same names, and another patient. */
  private requireSameMedium({ dicomdir }: Listed): void {
    if (this.closed) throw new RequestError('not-found', 'These files are no longer open. Open them again.');
    try {
      if (!dicomdir || revisionOf(dicomdir) === this.revisions.get(dicomdir)) return;
    } catch {
      // It is gone.
    }
    throw new RequestError('failed', 'The disc or folder has changed since it was opened. Open it again.');
  }

  private async readOne(listed: Listed): Promise<void> {
    // Parsing is synchronous, so other requests get their turn here.
    await setImmediate();
    const { where } = listed;
    if (!listed.unread) return;
    this.requireSameMedium(listed);
    const path = 'path' in where ? where.path : join(this.scratch, randomUUID());
    try {
      if ('entry' in where) {
        this.store.needSpace(where.entry.size);
        await where.entry.extractTo(path);
      }
      using file = await openDicomFile(path);
      if (isDicomdir(file)) throw new Error('It is a DICOMDIR, not an object.');
      listed.key = await this.take(file, where.name);
      if (listed.uid && listed.uid !== listed.key.split('#')[0]) listed.loss = ANOTHER;
      else this.confirmed.add(listed.study);
    } catch (error) {
      if ('entry' in where) rmSync(path, { force: true });
      // These errors are not the file's fault, so it can be tried again.
      this.requireSameMedium(listed);
      if (error instanceof ReserveError || isDiskFull(error)) throw error;
      listed.loss = explain(error);
    }
    listed.unread = false;
    this.version++;
  }

  async read(files: readonly Listed[], task?: Task): Promise<void> {
    const unread = files.filter((file) => file.unread);
    for (const [i, file] of unread.entries()) {
      task?.signal.throwIfAborted();
      await this.turns.runExclusive(() => this.readOne(file));
      task?.progress(i + 1, unread.length);
    }
  }

  /** Reads until one file of each group has been read. */
  async sample(files: readonly Listed[], groupOf: (file: Listed) => unknown, task?: Task): Promise<void> {
    const groups = [...Map.groupBy(files, groupOf).values()];
    for (const [i, group] of groups.entries()) {
      task?.signal.throwIfAborted();
      for (const file of group) {
        await this.read([file]);
        if (file.key) break;
      }
      task?.progress(i + 1, groups.length);
    }
  }

  close(): void {
    this.closed = true;
  }
}
