import { viewOf } from '#app/dicom/byte-source';
import { decodeAscii } from '#app/dicom/decode-text';
import {
  DESCRIPTORS_SECTOR,
  FIRST_FREE_SECTOR,
  IsoLayout,
  MAX_FILE_BYTES,
  SECTOR,
  sectorsFor,
  type IsoFile,
} from '#app/discs/iso-layout';
import { readChunks } from '../../base/files/checksum';
import type { Chunks } from '../../base/files/chunks';
import { FileSource } from '../../base/files/dicom-file';
import { DraftFile } from './draft-file';
import type { Sink } from './sink';

/** Linux reads ahead past the end of a CD's track, and then fails on its last files. */
const PADDING_SECTORS = 150;
const ROOT_RECORD = DESCRIPTORS_SECTOR * SECTOR + 156;

/** The files under the folder that a directory record describes. */
function* filesUnder(
  path: string,
  image: FileSource,
  folder: DataView,
  prefix: string,
): Generator<[string, Chunks]> {
  const listing = image.read(folder.getUint32(2, true) * SECTOR, folder.getUint32(10, true));
  for (let at = 0; at < listing.length; at += listing[at] || SECTOR - (at % SECTOR)) {
    const record = listing.subarray(at, at + listing[at]!);
    if (record.length === 0 || record[33]! <= 1) continue;
    const name = prefix + decodeAscii(record.subarray(33, 33 + record[32]!)).replace(/\.?;1$/, '');
    const view = viewOf(record);
    const [start, size] = [view.getUint32(2, true) * SECTOR, view.getUint32(10, true)];
    if (record[25]! & 2) yield* filesUnder(path, image, view, `${name}/`);
    else yield [name, readChunks(path, start, start + size)];
  }
}

/**
 * An image, written in one pass. Programs that read an image as a stream need its directories before its files,
 * so `directoryBytes` are kept for them there. If that proves too little, they go at the end.
 */
export async function isoSink(
  destination: string,
  tag: string,
  volumeName: string,
  directoryBytes: number,
): Promise<Sink> {
  const draft = await DraftFile.create(destination, tag);
  const files: IsoFile[] = [];
  const reserved = sectorsFor(directoryBytes);
  await draft.resize((FIRST_FREE_SECTOR + reserved) * SECTOR);
  return {
    async add(path, chunks) {
      const start = draft.length;
      try {
        for await (const chunk of chunks) await draft.append(chunk, chunks);
        if (draft.length - start > MAX_FILE_BYTES)
          throw new Error('A file on a disc must be smaller than 4 GiB.');
      } catch (error) {
        await draft.resize(start);
        throw error;
      }
      files.push({ path, sector: start / SECTOR, size: draft.length - start });
      await draft.append(new Uint8Array(sectorsFor(draft.length) * SECTOR - draft.length));
    },

    async finish() {
      const layout = new IsoLayout(files, new Date());
      const end = draft.length / SECTOR;
      const start = layout.directorySectors <= reserved ? FIRST_FREE_SECTOR : end;
      const sectors = Math.max(end, start + layout.directorySectors) + PADDING_SECTORS;
      const { directories, descriptors } = layout.encode(start, volumeName, sectors);
      await draft.resize(sectors * SECTOR);
      await draft.overwrite(start * SECTOR, directories);
      await draft.overwrite(DESCRIPTORS_SECTOR * SECTOR, descriptors);
      await draft.close();
      return draft.length;
    },

    async *readBack() {
      using image = new FileSource(draft.path);
      yield* filesUnder(draft.path, image, viewOf(image.read(ROOT_RECORD, 34)), '');
    },
    publish: () => draft.publish(),
    [Symbol.asyncDispose]: () => draft[Symbol.asyncDispose](),
  };
}
