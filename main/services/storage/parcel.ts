import { closeSync, fstatSync, openSync, read } from 'node:fs';
import { promisify } from 'node:util';
import { memorySource } from '#app/dicom/byte-source';
import { DamagedDicomError } from '#app/dicom/errors';
import { readFileBody, readFileHeader, type DicomFile } from '#app/dicom/parse-file';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { FileSource, openDicomFile } from '#main/files/dicom-file';
import { explain } from '#main/files/system-errors';
import type { Outgoing } from '#main/nodes/transfer';
import { transcodeDataSet, TranscodeError } from '#main/transcode/transcode';

/** A file up to this size is read in one piece, which serves both the parser and the peer. */
const WHOLE_BYTES = 4 * 2 ** 20;
const CHUNK_BYTES = 2 ** 19;

const readAsync = promisify(read);

/** An object cannot be sent, through no fault of the peer. */
export class ObjectError extends Error {}

export const unreadable = (error: unknown): ObjectError =>
  new ObjectError(`The object’s file cannot be read. ${explain(error)}`, { cause: error });

/** An object's file, open and found to be whole. */
export interface Parcel extends Disposable {
  file: DicomFile;
  /** Of the data set as stored. */
  length: number;
  /** The data set byte for byte. */
  read(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

async function readRange(descriptor: number, start: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  for (let done = 0; done < length;) {
    const { bytesRead } = await readAsync(descriptor, bytes, done, length - done, start + done);
    if (bytesRead === 0) throw new DamagedDicomError('It became shorter while it was being read.');
    done += bytesRead;
  }
  return bytes;
}

async function* streamRange(descriptor: number, start: number, end: number): AsyncGenerator<Uint8Array> {
  try {
    for (let at = start; at < end; at += CHUNK_BYTES)
      yield await readRange(descriptor, at, Math.min(CHUNK_BYTES, end - at));
  } catch (error) {
    throw unreadable(error);
  }
}

async function openPath(path: string): Promise<Parcel> {
  using cleanup = new DisposableStack();
  const descriptor = cleanup.adopt(openSync(path, 'r'), closeSync);
  const { size } = fstatSync(descriptor);
  if (size <= WHOLE_BYTES) {
    const bytes = await readRange(descriptor, 0, size);
    const source = memorySource(bytes);
    const header = readFileHeader(source);
    if (!header.deflated)
      return {
        file: readFileBody(source, header),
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
    length: size - offset + padding,
    async *read() {
      yield* streamRange(descriptor, offset, size);
      if (padding) yield Uint8Array.of(0);
    },
    [Symbol.dispose]: () => kept.dispose(),
  };
}

/** Parses the file first, so that a truncated one is never sent. It never rejects, and so may be started early. */
export async function openParcel(object: Outgoing): Promise<Parcel | ObjectError> {
  let parcel: Parcel | undefined;
  try {
    parcel = await openPath(object.path);
    const uid = parcel.file.dataSet.string('SOPInstanceUID');
    if (uid && uid !== object.sopInstanceUid) throw new Error('It now holds another object.');
    return parcel;
  } catch (error) {
    parcel?.[Symbol.dispose]();
    return unreadable(error);
  }
}

export const isColour = ({ file }: Parcel): boolean => (file.dataSet.number('SamplesPerPixel') ?? 1) > 1;

/** A data set, ready to go. */
export interface Payload {
  syntaxUid: string;
  /** Known only where the bytes are those of the file. */
  length: number | undefined;
  /** From the start, each time. It may throw an ObjectError. */
  read: Parcel['read'];
}

/** Peers abort on a data set of odd length, or one that is not encoded as its syntax says. */
function isMalformed({ file, length }: Parcel): boolean {
  const syntax = findTransferSyntax(file.transferSyntaxUid);
  if (!syntax || syntax.deflated) return false;
  return length % 2 === 1 || syntax.explicitVr !== file.dataSet.encoding.explicitVr;
}

async function transcoded({ file }: Parcel, syntaxUid: string): Promise<Payload> {
  const begun = [await transcodeDataSet(file, syntaxUid)];
  return {
    syntaxUid,
    length: undefined,
    async *read() {
      try {
        yield* begun.pop() ?? (await transcodeDataSet(file, syntaxUid));
      } catch (error) {
        throw error instanceof TranscodeError ? new ObjectError(error.message, { cause: error }) : error;
      }
    },
  };
}

/** The data set in the first of one or more syntaxes that it can be had in, or why the first failed. */
export async function payloadOf(parcel: Parcel, syntaxes: readonly string[]): Promise<Payload | ObjectError> {
  let failure: ObjectError | undefined;
  for (const syntaxUid of syntaxes) {
    if (syntaxUid === parcel.file.transferSyntaxUid && !isMalformed(parcel))
      return { syntaxUid, length: parcel.length, read: parcel.read };
    try {
      return await transcoded(parcel, syntaxUid);
    } catch (error) {
      if (!(error instanceof TranscodeError)) throw error;
      failure ??= new ObjectError(error.message, { cause: error });
    }
  }
  return failure!;
}

const close = (parcel: Parcel | ObjectError | undefined): void =>
  parcel instanceof ObjectError ? undefined : parcel?.[Symbol.dispose]();

/** Opens each object while the one before it is being sent, and closes it afterwards. */
export async function* openInTurn(
  objects: readonly Outgoing[],
): AsyncGenerator<[Outgoing, Parcel | ObjectError]> {
  const open = (index: number): Promise<Parcel | ObjectError> | undefined =>
    objects[index] && openParcel(objects[index]);
  let next = open(0);
  try {
    for (const [index, object] of objects.entries()) {
      const parcel = await next!;
      next = open(index + 1);
      try {
        yield [object, parcel];
      } finally {
        close(parcel);
      }
    }
  } finally {
    close(await next);
  }
}
