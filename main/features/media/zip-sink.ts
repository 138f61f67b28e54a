import { on } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createDeflateRaw } from 'node:zlib';
import yauzl from 'yauzl';
import { DraftFile } from './draft-file';
import { summing, type Sink, type Sum } from './sink';

const [MAX_16, MAX_32] = [0xffff, 0xffff_ffff];
const [DEFLATE, VERSION, VERSION_64] = [8, 20, 45];

interface Entry extends Sum {
  name: Buffer;
  offset: number;
  packed: number;
  /** Whether its sizes take 64 bits. That is settled before they are known, since the header comes first. */
  large: boolean;
}

/** Little-endian numbers, each after its size in bytes. */
function numbers(...fields: [2 | 4 | 8, number][]): Buffer {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, Math.min(size, 6));
      return bytes;
    }),
  );
}

/** APPNOTE 4.3.7 and 4.3.12. */
function header({ name, offset, size, packed, crc, large }: Entry, at: Date, central: boolean): Buffer {
  const wide = [...(large ? [size, packed] : []), ...(central && offset >= MAX_32 ? [offset] : [])];
  const extra =
    wide.length > 0
      ? numbers([2, 1], [2, wide.length * 8], ...wide.map((one): [8, number] => [8, one]))
      : Buffer.alloc(0);
  const time = (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1);
  const date = (Math.max(0, at.getFullYear() - 1980) << 9) | ((at.getMonth() + 1) << 5) | at.getDate();
  // prettier-ignore
  const common = numbers(
    [2, large || offset >= MAX_32 ? VERSION_64 : VERSION], [2, 0], [2, DEFLATE], [2, time], [2, date], [4, crc],
    [4, large ? MAX_32 : packed], [4, large ? MAX_32 : size], [2, name.length], [2, extra.length],
  );
  if (!central) return Buffer.concat([numbers([4, 0x04034b50]), common, name, extra]);
  const place = numbers([2, 0], [2, 0], [2, 0], [4, 0], [4, Math.min(offset, MAX_32)]);
  return Buffer.concat([numbers([4, 0x02014b50], [2, VERSION_64]), common, place, name, extra]);
}

/** APPNOTE 4.3.14 to 4.3.16. */
// prettier-ignore
function ending(count: number, start: number, end: number): Buffer {
  const [few, size] = [Math.min(count, MAX_16), end - start];
  const last = numbers([4, 0x06054b50], [4, 0], [2, few], [2, few], [4, size], [4, Math.min(start, MAX_32)], [2, 0]);
  if (count < MAX_16 && start < MAX_32) return last;
  return Buffer.concat([
    numbers([4, 0x06064b50], [8, 44], [2, VERSION_64], [2, VERSION_64], [8, 0], [8, count], [8, count], [8, size], [8, start]),
    numbers([4, 0x07064b50], [4, 0], [8, end], [4, 1]),
    last,
  ]);
}

/** An archive of any size. It is our own because an entry that fails part way must be taken back. */
export async function zipSink(destination: string, tag: string): Promise<Sink> {
  const draft = await DraftFile.create(destination, tag);
  const entries: Entry[] = [];
  const now = new Date();
  return {
    async add(path, chunks, bytes) {
      const name = Buffer.from(path.join('/'));
      const entry = { name, offset: draft.length, size: 0, packed: 0, crc: 0, large: bytes > MAX_32 / 4 };
      const deflated = createDeflateRaw({ level: 1, chunkSize: 2 ** 18 });
      await draft.append(header(entry, now, false));
      // A failure reaches the loop below through the stream itself.
      const feeding = pipeline(summing(chunks, entry), deflated).catch(() => undefined);
      try {
        for await (const chunk of deflated as AsyncIterable<Buffer>) {
          entry.packed += chunk.length;
          await draft.append(chunk);
        }
      } catch (error) {
        await feeding;
        await draft.resize(entry.offset);
        throw error;
      }
      await draft.overwrite(entry.offset, header(entry, now, false));
      entries.push(entry);
    },

    async finish() {
      const start = draft.length;
      for (const entry of entries) await draft.append(header(entry, now, true));
      await draft.append(ending(entries.length, start, draft.length));
      await draft.close();
      return draft.length;
    },

    async *readBack() {
      const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
      const zip = await open(draft.path, { lazyEntries: true, autoClose: false });
      const read = promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));
      try {
        const found = on(zip, 'entry', { close: ['end'] }) as AsyncIterable<[yauzl.Entry]>;
        zip.readEntry();
        for await (const [entry] of found) {
          yield [entry.fileName, (await read(entry)) as AsyncIterable<Buffer>];
          zip.readEntry();
        }
      } finally {
        zip.close();
      }
    },
    publish: () => draft.publish(),
    [Symbol.asyncDispose]: () => draft[Symbol.asyncDispose](),
  };
}
