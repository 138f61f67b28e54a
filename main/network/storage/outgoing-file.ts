import { closeSync, fstatSync, openSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import { memorySource, type ByteSource } from '#app/dicom/byte-source';
import { DamagedDicomError } from '#app/dicom/errors';
import { readFileBody, readFileHeader, type DicomFile } from '#app/dicom/parse-file';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { FileSource, openDicomFile } from '#main/base/files/dicom-file';
import { openOutgoing } from '#main/base/files/outgoing-copy';
import { explain } from '#main/base/files/system-errors';
import { transcodeDataSet, TranscodeError } from '#main/codecs/transcode/transcode';
import type { Outgoing } from '../../library/outgoing';

/** A file up to this size is read in one piece, which serves both the parser and the peer. */
const WHOLE_BYTES = 4 * 2 ** 20;
const CHUNK_BYTES = 2 ** 19;

const readAsync = promisify(read);

/** An object cannot be sent, through no fault of the peer. */
export class ObjectError extends Error {}

export const unreadable = (error: unknown): ObjectError =>
  new ObjectError(`The object’s file cannot be read. ${explain(error)}`, { cause: error });

/** An object's file, open and found to be whole. */
export interface OutgoingFile extends Disposable {
  file: DicomFile;
  /** Of the data set as stored. */
  length: number;
  /** The bytes that `file` was parsed from. Each read may overwrite the one before. */
  reusedSource: ByteSource;
  /** The data set byte for byte. Each chunk may overwrite the one before. */
  read(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

type Allocate = (length: number) => Uint8Array;

/** Gives the same memory each time. Fresh memory for each slice costs more, in collections, than sending it. */
function reusedBuffer(): Allocate {
  let bytes: Uint8Array = new Uint8Array(0);
  return (length) => {
    if (length > bytes.length) bytes = new Uint8Array(2 ** Math.ceil(Math.log2(length)));
    return bytes.subarray(0, length);
  };
}

const shortened = (): Error => new DamagedDicomError('It became shorter while it was being read.');

function reusedSource(descriptor: number, size: number, space: Allocate): ByteSource {
  return {
    length: size,
    read(offset, length) {
      const bytes = space(length);
      for (let done = 0; done < length;) {
        const count = readSync(descriptor, bytes, done, length - done, offset + done);
        if (count === 0) throw shortened();
        done += count;
      }
      return bytes;
    },
  };
}

async function readRange(
  descriptor: number,
  start: number,
  length: number,
  space: Allocate,
): Promise<Uint8Array> {
  const bytes = space(length);
  for (let done = 0; done < length;) {
    const { bytesRead } = await readAsync(descriptor, bytes, done, length - done, start + done);
    if (bytesRead === 0) throw shortened();
    done += bytesRead;
  }
  return bytes;
}

async function* streamRange(
  descriptor: number,
  start: number,
  end: number,
  space: Allocate,
): AsyncGenerator<Uint8Array> {
  try {
    for (let at = start; at < end; at += CHUNK_BYTES)
      yield await readRange(descriptor, at, Math.min(CHUNK_BYTES, end - at), space);
  } catch (error) {
    throw unreadable(error);
  }
}

async function openPath(path: string, space: Allocate): Promise<OutgoingFile> {
  using cleanup = new DisposableStack();
  const descriptor = cleanup.adopt(openSync(path, 'r'), closeSync);
  const { size } = fstatSync(descriptor);
  if (size <= WHOLE_BYTES) {
    const bytes = await readRange(descriptor, 0, size, space);
    const source = memorySource(bytes);
    const header = readFileHeader(source);
    if (!header.deflated)
      return {
        file: readFileBody(source, header),
        reusedSource: source,
        length: size - header.offset,
        read: () => [bytes.subarray(header.offset)],
        [Symbol.dispose]: () => {},
      };
  }

  const file = cleanup.use(await openDicomFile(path));
  using source = new FileSource(path);
  const { offset, deflated } = readFileHeader(source);
  // PS3.5 A.5 pads a deflated stream to even length, which files often leave undone.
  const padding = deflated ? (size - offset) % 2 : 0;
  const kept = cleanup.move();
  return {
    file,
    reusedSource: deflated ? file.dataSet.source : reusedSource(descriptor, size, space),
    length: size - offset + padding,
    async *read() {
      yield* streamRange(descriptor, offset, size, space);
      if (padding) yield Uint8Array.of(0);
    },
    [Symbol.dispose]: () => kept.dispose(),
  };
}

/** Parses the file first, so that a truncated one is never sent. It never rejects, and so may be started early. */
export async function openOutgoingFile(
  object: Outgoing,
  space = reusedBuffer(),
): Promise<OutgoingFile | ObjectError> {
  let outgoing: OutgoingFile | undefined;
  const { path: first } = object;
  try {
    outgoing = await openOutgoing(
      first,
      (path) => openPath(path, space),
      ({ file }) => file,
    );
    const uid = outgoing.file.dataSet.string('SOPInstanceUID');
    if (uid && uid !== object.sopInstanceUid) throw new Error('It now holds another object.');
    return outgoing;
  } catch (error) {
    outgoing?.[Symbol.dispose]();
    // An edit may have moved it to the bin just now.
    return object.path === first ? unreadable(error) : openOutgoingFile(object, space);
  }
}

export const isColour = ({ file }: OutgoingFile): boolean =>
  (file.dataSet.number('SamplesPerPixel') ?? 1) > 1;

/** A data set, ready to go. */
export interface Payload {
  syntaxUid: string;
  /** Known only where the bytes are those of the file. */
  length: number | undefined;
  /** From the start, each time. It may throw an ObjectError. */
  read: OutgoingFile['read'];
}

/** Peers abort on a data set of odd length, or one that is not encoded as its syntax says. */
function isMalformed({ file, length }: OutgoingFile): boolean {
  const syntax = findTransferSyntax(file.transferSyntaxUid);
  if (!syntax || syntax.deflated) return false;
  return length % 2 === 1 || syntax.explicitVr !== file.dataSet.encoding.explicitVr;
}

async function transcoded({ file, reusedSource }: OutgoingFile, syntaxUid: string): Promise<Payload> {
  const begun = [await transcodeDataSet(file, syntaxUid, reusedSource)];
  return {
    syntaxUid,
    length: undefined,
    async *read() {
      try {
        yield* begun.pop() ?? (await transcodeDataSet(file, syntaxUid, reusedSource));
      } catch (error) {
        throw error instanceof TranscodeError ? new ObjectError(error.message, { cause: error }) : error;
      }
    },
  };
}

/** The data set in the first of one or more syntaxes that it can be had in, or why the first failed. */
export async function payloadOf(
  outgoing: OutgoingFile,
  syntaxes: readonly string[],
): Promise<Payload | ObjectError> {
  let failure: ObjectError | undefined;
  for (const syntaxUid of syntaxes) {
    if (syntaxUid === outgoing.file.transferSyntaxUid && !isMalformed(outgoing))
      return { syntaxUid, length: outgoing.length, read: outgoing.read };
    try {
      return await transcoded(outgoing, syntaxUid);
    } catch (error) {
      if (!(error instanceof TranscodeError)) throw error;
      failure ??= new ObjectError(error.message, { cause: error });
    }
  }
  return failure!;
}

const close = (outgoing: OutgoingFile | ObjectError | undefined): void =>
  outgoing instanceof ObjectError ? undefined : outgoing?.[Symbol.dispose]();

/** Opens each object while the one before it is being sent, and closes it afterwards. */
export async function* openInTurn<Item extends Outgoing>(
  objects: readonly Item[],
): AsyncGenerator<[Item, OutgoingFile | ObjectError]> {
  // One object is read while another is sent. No socket holds the one before: see `DataSource` and `Exchange.send`.
  const spaces = [reusedBuffer(), reusedBuffer()];
  const open = (index: number): Promise<OutgoingFile | ObjectError> | undefined =>
    objects[index] && openOutgoingFile(objects[index], spaces[index % 2]);
  let next = open(0);
  try {
    for (const [index, object] of objects.entries()) {
      const outgoing = await next!;
      next = open(index + 1);
      try {
        yield [object, outgoing];
      } finally {
        close(outgoing);
      }
    }
  } finally {
    close(await next);
  }
}
