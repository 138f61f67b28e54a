import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { FileSource } from './dicom-file';
import { PRIVATE_FILE } from './durable';

const MAX_ZIP_ENTRIES = 1_000_000;
/** Windows compresses with this method once an archive passes 2 GiB. */
const DEFLATE64 = 9;
/** Its reader takes 6 KB for each entry. */
const MAX_DEFLATE64_ENTRIES = 100_000;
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

type Content = AsyncIterable<string | Uint8Array>;

const wrongSize = ({ uncompressedSize }: yauzl.Entry, than: string): Error =>
  new Error(`It is damaged: it is ${than} than the ${uncompressedSize} bytes that the archive states.`);

async function extract(
  entry: yauzl.Entry,
  open: () => Content | Promise<Content>,
  path: string,
): Promise<void> {
  if (entry.isEncrypted()) throw new Error('It is encrypted. Unpack the archive with its password first.');
  let [crc, size] = [0, 0];
  await pipeline(
    await open(),
    async function* (chunks: Content) {
      for await (const chunk of chunks) {
        crc = crc32(chunk, crc);
        size += chunk.length;
        if (size > entry.uncompressedSize) throw wrongSize(entry, 'longer');
        yield chunk;
      }
    },
    createWriteStream(path, { flags: 'wx', mode: PRIVATE_FILE }),
  ).catch((error: Error) => {
    const [, which] = /^(too many|not enough) bytes in the stream/.exec(error.message) ?? [];
    if (!which) throw error;
    throw wrongSize(entry, which === 'too many' ? 'longer' : 'shorter');
  });
  if (crc !== entry.crc32) throw new Error('It is damaged: its checksum in the archive does not match.');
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
  const zip = await yauzl.openPromise(path, { autoClose: false, decodeStrings: false }).catch(unreadable);
  using cleanup = new DisposableStack();
  cleanup.defer(() => zip.close());
  if (zip.entryCount > MAX_ZIP_ENTRIES)
    throw new Error(`The archive has more than ${MAX_ZIP_ENTRIES} entries.`);
  const listed = await Array.fromAsync(zip.eachEntry()).catch(unreadable);
  const isDeflate64 = ({ compressionMethod }: yauzl.Entry): boolean => compressionMethod === DEFLATE64;
  let readers: (() => Content)[] = [];
  if (listed.some(isDeflate64)) {
    if (listed.length > MAX_DEFLATE64_ENTRIES)
      throw new Error(
        `The archive uses Deflate64 and has more than ${MAX_DEFLATE64_ENTRIES} entries. Unpack it first.`,
      );
    const { deflate64Readers } = await import('./deflate64');
    readers = await deflate64Readers(cleanup.use(new FileSource(path))).catch(unreadable);
    if (readers.length !== listed.length) unreadable(new Error('it has two directories'));
  }
  const entries = listed
    .map((entry, i) => ({
      name: yauzl.getFileNameLowLevel(
        entry.generalPurposeBitFlag,
        entry.fileNameRaw,
        entry.extraFields,
        false,
      ),
      size: entry.uncompressedSize,
      extractTo: (target: string) =>
        extract(entry, isDeflate64(entry) ? readers[i]! : () => zip.openReadStreamPromise(entry), target),
    }))
    .filter(({ name }) => !name.endsWith('/'));
  refuseBomb(entries, zip.fileSize);
  const kept = cleanup.move();
  return { entries, [Symbol.dispose]: () => kept.dispose() };
}
