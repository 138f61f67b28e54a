import { Duplex } from 'node:stream';
import { createGzip } from 'node:zlib';
import yauzl from 'yauzl';
import { DraftFile } from './draft-file';
import type { Sink } from './sink';

/** An entry's header says whether its sizes take 64 bits, so that is settled early, and with room to spare. */
const ZIP64_FROM_BYTES = 2 ** 30;
const CHUNK_BYTES = 2 ** 18;

/** zip.js asks for gzip, for its checksum. The standard CompressionStream has no level, and is much slower. */
class FastGzip {
  constructor() {
    Object.assign(this, Duplex.toWeb(createGzip({ level: 1, chunkSize: CHUNK_BYTES })));
  }
}

/** An archive of any size. Another library reads it back than wrote it. */
export async function zipSink(destination: string, tag: string): Promise<Sink> {
  const { configure, ZipWriter } = await import('@zip.js/zip.js/lib/zip-core-native.js');
  configure({ CompressionStream: FastGzip as unknown as typeof CompressionStream, chunkSize: CHUNK_BYTES });
  const draft = await DraftFile.create(destination, tag);
  const output = new WritableStream<Uint8Array>({ write: (chunk) => draft.append(chunk) });
  const zip = new ZipWriter(output, { useWebWorkers: false, extendedTimestamp: false });
  return {
    async add(path, chunks, bytes) {
      const offset = draft.length;
      try {
        await zip.add(path.join('/'), ReadableStream.from(chunks), { zip64: bytes > ZIP64_FROM_BYTES });
      } catch (error) {
        // zip.js would leave the part that it has written in the file, unlisted.
        await draft.resize(offset);
        Object.assign(zip, { offset });
        throw error;
      }
    },

    async finish() {
      await zip.close();
      await draft.close();
      return draft.length;
    },

    async *readBack() {
      const written = await yauzl.openPromise(draft.path);
      for await (const entry of written.eachEntry())
        yield [entry.fileName, await written.openReadStreamPromise(entry)];
    },
    publish: () => draft.publish(),
    [Symbol.asyncDispose]: () => draft[Symbol.asyncDispose](),
  };
}
