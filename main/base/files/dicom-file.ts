import { randomUUID } from 'node:crypto';
import {
  closeSync,
  createReadStream,
  createWriteStream,
  fstatSync,
  openSync,
  readSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createInflateRaw, inflateRawSync } from 'node:zlib';
import { memorySource, type ByteSource } from '#app/dicom/byte-source';
import { DamagedDicomError } from '#app/dicom/errors';
import { TooManyElementsError } from '#app/dicom/parse-data-set';
import { readFileBody, readFileHeader, type DicomFile } from '#app/dicom/parse-file';
import { ORDINARY_ELEMENTS, parseInTurn, type LargeObjectLock } from './large-objects';
import { codeOf } from './system-errors';

export const BLOCK = 65_536;
/** Most headers are shorter, and allocating more is slow. It holds the parser's first window, after the file meta. */
const FIRST_BLOCK = 18_432;
const INFLATE_IN_MEMORY = 32 * 2 ** 20;
const MAX_INFLATED_BYTES = 4 * 2 ** 30;
/** A stream that expands more than this is measured before more of it goes to the disk. */
const SUSPECT_RATIO = 200;

/** Reads a file through one cached block, which is enough for a header that is parsed front to back. */
export class FileSource implements ByteSource, Disposable {
  readonly length: number;
  private descriptor: number;
  private block: Uint8Array = new Uint8Array(0);
  private blockStart = 0;

  constructor(path: string) {
    this.descriptor = openSync(path, 'r');
    this.length = fstatSync(this.descriptor).size;
  }

  /** A range of a block or more comes in a buffer of its own, which the caller may keep or transfer. */
  read(offset: number, length: number): Uint8Array {
    if (length >= BLOCK) return this.readExactly(offset, length);
    if (offset < this.blockStart || offset + length > this.blockStart + this.block.length) {
      const ahead = Math.min(this.block.length === 0 ? FIRST_BLOCK : BLOCK, this.length - offset);
      this.block = this.readExactly(offset, Math.max(length, ahead));
      this.blockStart = offset;
    }
    return this.block.subarray(offset - this.blockStart, offset - this.blockStart + length);
  }

  private readExactly(offset: number, length: number): Uint8Array {
    if (this.descriptor < 0) throw new Error('A value was read after its file had been closed.');
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
    for (let done = 0; done < length;) {
      const count = readSync(this.descriptor, bytes, done, Math.min(length - done, 2 ** 30), offset + done);
      if (count === 0) throw new DamagedDicomError('It became shorter while it was being read.');
      done += count;
    }
    return bytes;
  }

  [Symbol.dispose](): void {
    if (this.descriptor >= 0) closeSync(this.descriptor);
    this.descriptor = -1;
    this.block = new Uint8Array(0);
  }
}

export interface OpenDicomFile extends DicomFile, Disposable {
  path: string;
  size: number;
}

/** Where a deflated file that is too large for memory is inflated. */
export interface InflateSpace {
  folder: string;
  /** Throws if so many more bytes may not be written. */
  need(bytes: number): void;
}

/** Ignores the free-space reserve, or the studies of a full library could not be read and sent. */
const temporary = (): InflateSpace => ({ folder: tmpdir(), need: () => undefined });

function checkInflated(total: number): void {
  if (total > MAX_INFLATED_BYTES) throw new DamagedDicomError('It inflates to more than 4 GiB.');
}

/** Throws if the stream inflates past the limit, and keeps none of it. */
async function measureInflated(path: string, offset: number): Promise<void> {
  let total = 0;
  await pipeline(
    createReadStream(path, { start: offset }),
    createInflateRaw({ chunkSize: 2 ** 20 }),
    async function* (chunks: AsyncIterable<Buffer>) {
      for await (const { length } of chunks) {
        checkInflated((total += length));
        yield '';
      }
    },
    new Writable({ write: (_chunk, _encoding, done) => done() }),
  );
}

async function inflate(
  path: string,
  source: ByteSource,
  offset: number,
  room: InflateSpace,
  cleanup: DisposableStack,
): Promise<ByteSource> {
  if (source.length <= INFLATE_IN_MEMORY) {
    try {
      return memorySource(
        inflateRawSync(source.read(offset, source.length - offset), { maxOutputLength: INFLATE_IN_MEMORY }),
      );
    } catch (error) {
      if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE') throw error;
    }
  }
  const spool = join(room.folder, `viewbox-${randomUUID()}`);
  cleanup.defer(() => rmSync(spool, { force: true }));
  const inflater = createInflateRaw({ chunkSize: 2 ** 20 });
  let measured = false;
  await pipeline(
    createReadStream(path, { start: offset }),
    inflater,
    async function* (chunks: AsyncIterable<Buffer>) {
      let total = 0;
      for await (const chunk of chunks) {
        checkInflated((total += chunk.length));
        if (!measured && total > Math.max(INFLATE_IN_MEMORY, SUSPECT_RATIO * inflater.bytesWritten)) {
          await measureInflated(path, offset);
          measured = true;
        }
        room.need(chunk.length);
        yield chunk;
      }
    },
    createWriteStream(spool, { flags: 'wx', mode: 0o600 }),
  );
  return cleanup.use(new FileSource(spool));
}

/** Parses a file of any size without holding it. Its values can be read until it is disposed of. */
export async function openDicomFile(
  path: string,
  room = temporary(),
  turn?: Pick<LargeObjectLock, 'take'>,
): Promise<OpenDicomFile> {
  using cleanup = new DisposableStack();
  const source = cleanup.use(new FileSource(path));
  const header = readFileHeader(source);
  const inflated = header.deflated
    ? await inflate(path, source, header.offset, room, cleanup).catch((error: unknown) => {
        throw codeOf(error).startsWith('Z_')
          ? new DamagedDicomError('It is truncated or damaged: its deflate stream is broken.')
          : error;
      })
    : undefined;
  let file: DicomFile;
  try {
    file = readFileBody(source, header, inflated, ORDINARY_ELEMENTS);
  } catch (error) {
    if (!(error instanceof TooManyElementsError)) throw error;
    await turn?.take();
    file = await parseInTurn(() => readFileBody(source, header, inflated));
  }
  const kept = cleanup.move();
  return { ...file, path, size: source.length, [Symbol.dispose]: () => kept.dispose() };
}
