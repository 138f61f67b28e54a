import { viewOf, type ByteRange, type ByteSource } from '../dicom/byte-source';
import type { IsoFile } from './found-file';
import { listUdf } from './read-udf';

const SECTOR = 2048;
const FIRST_DESCRIPTOR = 16;
const MAX_DESCRIPTORS = 64;
/** Files and folders, in all sessions together. */
const MAX_ISO_ENTRIES = 1_000_000;
const MAX_ISO_DEPTH = 64;
const MAX_ISO_FOLDER_BYTES = 2 ** 28;
const MAX_ISO_SESSIONS = 256;
/** Sectors between two sessions. A CD leaves 11,400. */
const MAX_SESSION_GAP = 40_000;
const MAX_CONTINUATIONS = 8;
const RECORD_HEADER = 33;
const [FOLDER, ASSOCIATED, CONTINUED] = [0x02, 0x04, 0x80];

const CUT = 'The image ends before it does: it is truncated or damaged.';

const ascii = (bytes: Uint8Array, start: number, end: number): string =>
  String.fromCharCode(...bytes.subarray(start, end));

/** The identifier of the volume descriptor in a sector. */
function markAt(source: ByteSource, sector: number): string {
  return (sector + 1) * SECTOR <= source.length ? ascii(source.read(sector * SECTOR, 6), 1, 6) : '';
}

export function looksLikeDiscImage(source: ByteSource): boolean {
  return ['CD001', 'BEA01'].includes(markAt(source, FIRST_DESCRIPTOR));
}

function extentOf(record: Uint8Array): ByteRange {
  const view = viewOf(record);
  // An extended attribute record comes before the data.
  return { offset: (view.getUint32(2, true) + record[1]!) * SECTOR, length: view.getUint32(10, true) };
}

const rootOf = (descriptor: Uint8Array): ByteRange => extentOf(descriptor.subarray(156, 190));

class Reader {
  /** The end of the furthest extent read so far. */
  end = 0;
  private entries = 0;
  private folderBytes = 0;

  constructor(private readonly source: ByteSource) {}

  private holds({ offset, length }: ByteRange): boolean {
    return length === 0 || offset + length <= this.source.length;
  }

  private spend(bytes: number): void {
    if ((this.folderBytes += bytes) > MAX_ISO_FOLDER_BYTES)
      throw new Error(`The image's folders take more than ${MAX_ISO_FOLDER_BYTES / 2 ** 20} MiB.`);
  }

  /** ECMA-119 9.1. A record never crosses a sector. Undefined stands for what is cut off or damaged. */
  private *records({ offset, length }: ByteRange): Generator<Uint8Array | undefined> {
    for (let done = 0; done < length; done += SECTOR) {
      if (!this.holds({ offset: offset + done, length: SECTOR })) return yield undefined;
      this.spend(SECTOR);
      const sector = this.source.read(offset + done, SECTOR);
      for (let at = 0; at < Math.min(SECTOR, length - done) && sector[at]! > 0; at += sector[at]!) {
        const record = sector.subarray(at, at + sector[at]!);
        if (record.length <= RECORD_HEADER || RECORD_HEADER + record[32]! > record.length) {
          yield undefined;
          break;
        }
        yield record;
      }
    }
  }

  /** A record's System Use entries, which is where Rock Ridge lives. */
  private systemUse(record: Uint8Array): { key: string; data: Uint8Array }[] {
    const found = [];
    const areas = [record.subarray(RECORD_HEADER + (record[32]! | 1))];
    for (const area of areas) {
      for (let at = 0; at + 4 <= area.length && area[at + 2]! >= 4; at += area[at + 2]!) {
        const [key, data] = [ascii(area, at, at + 2), area.subarray(at + 4, at + area[at + 2]!)];
        found.push({ key, data });
        if (key !== 'CE' || data.length < 24 || areas.length > MAX_CONTINUATIONS) continue;
        const view = viewOf(data);
        const offset = view.getUint32(0, true) * SECTOR + view.getUint32(8, true);
        const length = Math.min(SECTOR, view.getUint32(16, true));
        this.spend(length);
        if (length > 0 && this.holds({ offset, length })) areas.push(this.source.read(offset, length));
      }
    }
    return found;
  }

  hasRockRidge(root: ByteRange): boolean {
    const [self] = this.records(root);
    return self !== undefined && this.systemUse(self)[0]?.key === 'SP';
  }

  files(root: ByteRange, names: 'rock-ridge' | 'joliet' | 'plain'): IsoFile[] {
    const files: IsoFile[] = [];
    const decoder = new TextDecoder(names === 'joliet' ? 'utf-16be' : 'utf-8');
    const seen = new Set([root.offset]);
    const folders = [{ ...root, prefix: '', depth: 0 }];
    for (const folder of folders) {
      this.end = Math.max(this.end, folder.offset + folder.length);
      let unfinished: IsoFile | undefined;
      let damaged = false;
      for (const record of this.records(folder)) {
        damaged ||= !record;
        if (!record) continue;
        if (++this.entries > MAX_ISO_ENTRIES)
          throw new Error(`The image has more than ${MAX_ISO_ENTRIES} entries.`);
        const identifier = record.subarray(RECORD_HEADER, RECORD_HEADER + record[32]!);
        const flags = record[25]!;
        if ((identifier.length === 1 && identifier[0]! <= 1) || flags & ASSOCIATED) continue;
        const extras = names === 'rock-ridge' ? this.systemUse(record) : [];
        const extra = (wanted: string): Uint8Array | undefined =>
          extras.find(({ key }) => key === wanted)?.data;
        // A deep folder is moved aside (RE), and a stand-in (CL) marks its place.
        if (extra('RE')) continue;
        const long = extras.flatMap(({ key, data }) => (key === 'NM' ? [...data.subarray(1)] : []));
        const own =
          long.length > 0
            ? decoder.decode(Uint8Array.from(long))
            : decoder.decode(identifier).replace(/\.?(;\d+)?$/, '');
        const name = folder.prefix + own.replaceAll('/', '_');
        this.spend(name.length);

        let extent = extentOf(record);
        const moved = extra('CL');
        if (moved && moved.length >= 4) {
          const [self] = this.records({ offset: viewOf(moved).getUint32(0, true) * SECTOR, length: SECTOR });
          if (self) extent = extentOf(self);
        }
        if (moved || flags & FOLDER) {
          if (folder.depth >= MAX_ISO_DEPTH)
            throw new Error(`The image's folders nest more than ${MAX_ISO_DEPTH} deep.`);
          if (!seen.has(extent.offset))
            folders.push({ ...extent, prefix: `${name}/`, depth: folder.depth + 1 });
          seen.add(extent.offset);
          continue;
        }

        const file = unfinished?.name === name ? unfinished : { name, extents: [] };
        if (file !== unfinished) files.push(file);
        unfinished = flags & CONTINUED ? file : undefined;
        file.extents.push(extent);
        if (extra('SL')) file.fault = 'It is a link, and links in an image are not followed.';
        else if (extra('ZF') || record[26])
          file.fault = 'It is stored compressed or interleaved. Mount the image.';
        else if (!this.holds(extent)) file.fault = CUT;
        else if (extent.length > 0) this.end = Math.max(this.end, extent.offset + extent.length);
      }
      if (damaged)
        files.push({
          name: `${folder.prefix}…`,
          extents: [],
          fault: 'This folder of the image is truncated or damaged.',
        });
    }
    return files;
  }

  /** The files of the session whose descriptors start at this sector. Undefined if they are in UDF alone. */
  session(first: number): IsoFile[] | undefined {
    let primary: Uint8Array | undefined;
    let joliet: Uint8Array | undefined;
    let udf = false;
    for (let sector = first; sector < first + MAX_DESCRIPTORS; sector++) {
      const mark = markAt(this.source, sector);
      udf ||= mark.startsWith('NSR0');
      if (!/^(CD001|BEA01|NSR0[23]|BOOT2)$/.test(mark)) break;
      const descriptor = this.source.read(sector * SECTOR, SECTOR);
      if (mark !== 'CD001') continue;
      if (descriptor[0] === 1) primary ??= descriptor;
      if (descriptor[0] === 2 && /^%\/[@CE]$/.test(ascii(descriptor, 88, 91))) joliet ??= descriptor;
    }
    if (!primary && udf) return undefined;
    if (!primary) throw new Error('The image is damaged: it has no volume descriptor.');
    if (viewOf(primary).getUint16(128, true) !== SECTOR)
      throw new Error(`The image's blocks are not of ${SECTOR} bytes. Mount it, and open the drive.`);
    this.end = Math.max(this.end, (first + 1) * SECTOR);
    const files = this.hasRockRidge(rootOf(primary))
      ? this.files(rootOf(primary), 'rock-ridge')
      : this.files(rootOf(joliet ?? primary), joliet ? 'joliet' : 'plain');
    // Windows leaves only a note on the ISO 9660 side of a UDF disc.
    if (udf && files.every(({ name }) => /^readme\.txt$/i.test(name))) return undefined;
    return files;
  }

  /** An image has no table of contents, so a later session is known by a descriptor whose root lies after it. */
  nextSession(): number | undefined {
    const from = Math.ceil(this.end / SECTOR);
    const until = Math.min(from + MAX_SESSION_GAP, Math.floor(this.source.length / SECTOR));
    for (let sector = from; sector < until; sector++) {
      if (markAt(this.source, sector) !== 'CD001') continue;
      const descriptor = this.source.read(sector * SECTOR, SECTOR);
      if (descriptor[0] === 1 && rootOf(descriptor).offset > sector * SECTOR) return sector;
    }
    return undefined;
  }
}

/** The files of an image's last session, by their Rock Ridge names, else Joliet's, else the plain ones, else UDF's. */
export function listIso(source: ByteSource): IsoFile[] {
  const reader = new Reader(source);
  let files = reader.session(FIRST_DESCRIPTOR);
  for (let sessions = 1, next; files && (next = reader.nextSession()) !== undefined; sessions++) {
    if (sessions >= MAX_ISO_SESSIONS)
      throw new Error(`The image has more than ${MAX_ISO_SESSIONS} sessions.`);
    files = reader.session(next);
    if (!files) throw new Error("The image's last session is in UDF alone. Mount it, and open the drive.");
  }
  return (
    files ??
    listUdf(source, { entries: MAX_ISO_ENTRIES, depth: MAX_ISO_DEPTH, folderBytes: MAX_ISO_FOLDER_BYTES })
  );
}
