import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { PRIVATE_FILE } from './durable';

const MAX_ZIP_ENTRIES = 1_000_000;
/** Blank images deflate about 1,000 times, but no real archive of over a gibibyte averages 200. */
const MAX_ZIP_RATIO = 200;
const RATIO_FREE_BYTES = 2 ** 30;

export interface ZipEntry {
  /** As the archive spells it. For messages only: it never becomes a path. */
  name: string;
  size: number;
  /** Set where it is known, without trying, that it cannot be extracted. */
  fault?: string | undefined;
  extractTo(path: string): Promise<void>;
}

export interface Zip extends Disposable {
  entries: ZipEntry[];
}

export function startsLikeZip(head: Uint8Array): boolean {
  return ['504b0304', '504b0506'].includes(Buffer.from(head.subarray(0, 4)).toString('hex'));
}

async function extract(zip: yauzl.ZipFile, entry: yauzl.Entry, path: string): Promise<void> {
  if (entry.isEncrypted()) throw new Error('It is encrypted. Unpack the archive with its password first.');
  let crc = 0;
  await pipeline(
    await promisify(
      zip.openReadStream.bind(zip) as (
        entry: yauzl.Entry,
        done: (error: Error | null, stream: NodeJS.ReadableStream) => void,
      ) => void,
    )(entry),
    async function* (chunks: AsyncIterable<string | Buffer>) {
      for await (const chunk of chunks) {
        crc = crc32(chunk, crc);
        yield chunk;
      }
    },
    createWriteStream(path, { flags: 'wx', mode: PRIVATE_FILE }),
  ).catch((error: Error) => {
    const [, which] = /^(too many|not enough) bytes in the stream/.exec(error.message) ?? [];
    if (!which) throw error;
    const than = which === 'too many' ? 'longer' : 'shorter';
    throw new Error(
      `It is damaged: it is ${than} than the ${entry.uncompressedSize} bytes that the archive states.`,
    );
  });
  if (crc !== entry.crc32) throw new Error('It is damaged: its checksum in the archive does not match.');
}

function listEntries(zip: yauzl.ZipFile): Promise<yauzl.Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: yauzl.Entry[] = [];
    zip.on('entry', (entry: yauzl.Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.on('end', () => resolve(entries));
    zip.on('error', reject);
    zip.readEntry();
  });
}

/** What an archive may expand to, together with the archives inside it. */
export class Expansion {
  private total = 0;

  constructor(private readonly archiveSize: number) {}

  /** Once it has thrown, it throws for every further archive. */
  add(entries: readonly ZipEntry[]): void {
    this.total = entries.reduce((sum, entry) => sum + entry.size, this.total);
    if (this.total > RATIO_FREE_BYTES && this.total > this.archiveSize * MAX_ZIP_RATIO)
      throw new Error(`The archive would expand to more than ${MAX_ZIP_RATIO} times its size.`);
  }
}

export function refuseBomb(entries: readonly ZipEntry[], archiveSize: number): void {
  new Expansion(archiveSize).add(entries);
}

function unreadable(error: Error): never {
  throw new Error(`The ZIP archive is truncated or damaged (${error.message}).`);
}

/** An entry that inflates past its declared size fails, so the declared sizes bound what is written. */
export async function openZip(path: string): Promise<Zip> {
  const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
  const zip = await open(path, { lazyEntries: true, autoClose: false, decodeStrings: false }).catch(
    unreadable,
  );
  try {
    if (zip.entryCount > MAX_ZIP_ENTRIES)
      throw new Error(`The archive has more than ${MAX_ZIP_ENTRIES} entries.`);
    const entries = (await listEntries(zip).catch(unreadable))
      .map((entry) => ({
        name: yauzl.getFileNameLowLevel(
          entry.generalPurposeBitFlag,
          entry.fileNameRaw,
          entry.extraFields,
          false,
        ),
        size: entry.uncompressedSize,
        extractTo: (target: string) => extract(zip, entry, target),
      }))
      .filter(({ name }) => !name.endsWith('/'));
    refuseBomb(entries, zip.fileSize);
    return { entries, [Symbol.dispose]: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}
