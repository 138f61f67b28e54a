import { createWriteStream, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ExtraName, MediaSettings } from '#app/contract/media/export';
import { createUid } from '#app/dicom/uid';
import { encodeFileHeader, identityOf, type FileIdentity } from '#app/dicom/write-file';
import { Directory } from '#app/features/media/directory';
import { BorrowedBuffers } from '../../base/files/borrowed-buffers';
import type { Chunks } from '../../base/files/chunks';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { openOutgoing } from '../../base/files/outgoing-copy';
import { explain } from '../../base/files/system-errors';
import { TranscodeError } from '../../codecs/transcode/transcode';
import type { Deidentifier } from '../deidentify';
import type { Existing, ExistingObject } from './existing';
import type { ExtraDisc, ExtraFile, ExtraWriter } from './extra';
import { extras } from './extras';
import { speller } from './folder-sink';
import { bodyOf, syntaxOnDisc } from './object-copy';
import { areEqual, summing, sumOf, type Path, type Sink, type Sum } from './sink';

/** FAT16 and FAT32 hold 65,534 in a folder, and slow down long before. */
const FILES_PER_FOLDER = 20_000;
const DISC_PATH = /^([A-Z0-9_]{1,8}\/){0,7}[A-Z0-9_]{1,8}(\.[A-Z0-9_]{1,3})?$/;

/** One object cannot be written, and the file-set is as it was. */
export class ObjectError extends Error {}

export interface FileSetOrder {
  disc: ExtraDisc;
  syntax: 'explicit' | 'stored';
  extras: readonly ExtraName[];
  settings: MediaSettings;
  sourceAeTitle: string;
  deidentifier: Deidentifier | undefined;
  existing: Existing | undefined;
  /** A private folder. */
  scratch: string;
}

/** Writes one file-set to a sink: its objects, its extras, and last its DICOMDIR. */
export class FileSetWriter {
  /** By path, with slashes. */
  readonly written = new Map<string, Sum>();
  readonly directory: Directory;
  private readonly extras: ExtraWriter[];
  private readonly old = new Map<string, ExistingObject>();
  private readonly borrowed = new BorrowedBuffers();
  private readonly isTaken: (path: Path) => boolean;
  private folder = { series: '', number: 0, files: FILES_PER_FOLDER };

  /** `root` is a folder whose names must not be used again. */
  constructor(
    private readonly sink: Sink,
    private readonly order: FileSetOrder,
    root = order.existing?.root,
  ) {
    this.directory = new Directory(order.settings);
    this.extras = [...new Set(order.extras)].flatMap((name) => extras[name]?.begin(order.disc) ?? []);
    const spell = root === undefined ? undefined : speller(root);
    this.isTaken = (path) => !!spell && existsSync(spell(path));
  }

  private async put(path: Path, chunks: Chunks, bytes: number): Promise<void> {
    const name = path.join('/');
    if (!DISC_PATH.test(name) || this.written.has(name))
      throw new Error(`A disc cannot have another file named ${name}.`);
    const sum = { size: 0, crc: 0 };
    await this.sink.add(path, this.borrowed.over(summing(chunks, sum, this.order.disc.signal)), bytes);
    this.written.set(name, sum);
  }

  private async putExtras(files: AsyncIterable<ExtraFile> | Iterable<ExtraFile>): Promise<void> {
    for await (const { path, content } of files)
      await this.put(path, content instanceof Uint8Array ? [content] : content, 0);
  }

  private async enter(file: OpenDicomFile, fileId: Path, identity: FileIdentity): Promise<void> {
    this.directory.add(file.dataSet, fileId, identity);
    for (const extra of this.extras) await this.putExtras(extra.add({ fileId, file }));
  }

  /** Lists the earlier objects again, from the files themselves. */
  async carryOver(): Promise<void> {
    for (const object of this.order.existing?.objects ?? []) {
      this.order.disc.signal.throwIfAborted();
      using file = await openDicomFile(object.path).catch((error: unknown) => {
        throw new Error(
          `The file-set cannot be added to: its ${object.fileId.join('/')} is unreadable. ${explain(error)}`,
        );
      });
      const identity = identityOf(file);
      this.old.set(identity.sopInstanceUid, object);
      await this.enter(file, object.fileId, identity);
    }
  }

  /** Names are running numbers, which tell nothing of the patient. */
  private nextFileId(series: string): Path {
    const path = (): Path => ['DICOM', `SE${String(this.folder.number).padStart(6, '0')}`];
    if (series !== this.folder.series || this.folder.files >= FILES_PER_FOLDER) {
      this.folder = { series, number: this.folder.number + 1, files: 0 };
      while (this.isTaken(path())) this.folder.number++;
    }
    return [...path(), `IM${String(++this.folder.files).padStart(6, '0')}`];
  }

  private async open(path: string, copy: string): Promise<OpenDicomFile> {
    const { deidentifier } = this.order;
    if (!deidentifier) return openOutgoing(path, openDicomFile, (file) => file, this.order.scratch);
    using original = await openDicomFile(path);
    const plan = deidentifier.plan(original);
    if (deidentifier.excludes(plan)) throw new Error('It is of a kind that was to be left out.');
    await pipeline(deidentifier.bytesOf(original, plan), createWriteStream(copy));
    return await openDicomFile(copy);
  }

  private async requireSame(file: OpenDicomFile, { path, fileId }: ExistingObject): Promise<void> {
    const { signal } = this.order.disc;
    using there = await openDicomFile(path);
    const sum = (one: OpenDicomFile): Promise<Sum> =>
      sumOf(
        bodyOf(
          one,
          there.transferSyntaxUid === file.transferSyntaxUid
            ? file.transferSyntaxUid
            : syntaxOnDisc(one.transferSyntaxUid, 'explicit'),
        ),
        signal,
      );
    if (!areEqual(await sum(file), await sum(there)))
      throw new ObjectError(
        `The file-set holds a different object with its UID, ${fileId.join('/')}, which was left as it is.`,
      );
  }

  /** Returns a warning, or empty. `bytes` is its expected size. */
  async add(path: string, bytes: number): Promise<string> {
    const copy = join(this.order.scratch, 'object');
    using _ = { [Symbol.dispose]: () => this.order.deidentifier && rmSync(copy, { force: true }) };
    using file = await this.open(path, copy).catch((error: unknown) =>
      Promise.reject(new ObjectError(explain(error))),
    );
    const stored = { ...identityOf(file), sourceAeTitle: this.order.sourceAeTitle };
    const old = this.old.get(stored.sopInstanceUid);
    if (old) return await this.requireSame(file, old).then(() => '');

    const fileId = this.nextFileId(file.dataSet.string('SeriesInstanceUID'));
    const { borrowed } = this;
    const write = async (identity: FileIdentity): Promise<void> => {
      const whole = async function* (): AsyncGenerator<Uint8Array> {
        yield encodeFileHeader(identity);
        yield* bodyOf(file, identity.transferSyntaxUid, borrowed);
      };
      await this.put(fileId, whole(), bytes);
      await this.enter(file, fileId, identity);
    };
    try {
      await write({
        ...stored,
        transferSyntaxUid: syntaxOnDisc(stored.transferSyntaxUid, this.order.syntax),
      });
      return '';
    } catch (error) {
      if (!(error instanceof TranscodeError) || this.written.has(fileId.join('/'))) throw error;
      await write(stored);
      return `It was written as it is stored, which some viewers may not read. ${error.message}`;
    }
  }

  /** Returns the bytes that the file-set's new files take. */
  async finish(): Promise<number> {
    const { disc, existing, sourceAeTitle } = this.order;
    for (const extra of this.extras) await this.putExtras(extra.finish());
    const bytes = this.directory.encode({
      id: disc.volumeName,
      uid: existing?.uid || createUid(),
      sourceAeTitle,
    });
    await this.put(['DICOMDIR'], [bytes], bytes.length);
    return this.sink.finish();
  }
}
