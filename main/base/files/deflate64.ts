import {
  ERR_INVALID_UNCOMPRESSED_SIZE,
  Reader,
  ZipReader,
  type FileEntry,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import type { ByteSource } from '#app/dicom/byte-source';

class SourceReader extends Reader<ByteSource> {
  constructor(private readonly source: ByteSource) {
    super(source);
    this.size = source.length;
  }

  override readUint8Array(offset: number, length: number): Uint8Array {
    const start = Math.min(offset, this.size);
    return new Uint8Array(this.source.read(start, Math.min(length, this.size - start)));
  }
}

async function* inflate(entry: FileEntry): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writing = entry.getData(writable).catch(async (error: Error) => {
    // A failure before the first byte leaves the stream open, and its reader waiting.
    if (!writable.locked) await writable.abort(error);
  });
  try {
    yield* readable;
  } catch (error) {
    if ((error as Error).message !== ERR_INVALID_UNCOMPRESSED_SIZE) throw error;
    throw new Error(`It is damaged: it is not the ${entry.uncompressedSize} bytes that the archive states.`, {
      cause: error,
    });
  }
  await writing;
}

/**
 * What reads each entry of a ZIP, in the order of its directory. Only zip.js inflates Deflate64, but it takes
 * several times yauzl's time and memory, so it is loaded only for the archives that need it.
 */
export async function deflate64Readers(source: ByteSource): Promise<(() => AsyncIterable<Uint8Array>)[]> {
  const zip = new ZipReader(new SourceReader(source), { useWebWorkers: false, strictness: 'tolerant' });
  return (await zip.getEntries()).map((entry) => () => inflate(entry as FileEntry));
}
