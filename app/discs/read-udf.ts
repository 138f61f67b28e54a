import { concatBytes, viewOf, type ByteRange, type ByteSource } from '../dicom/byte-source';
import type { IsoFile } from './found-file';
import { SECTOR } from './iso-layout';

const ANCHOR_SECTOR = 256;
const MAX_DESCRIPTORS = 64;
const NAME_HEADER = 38;

/** ECMA-167 3/7.2.1 and 4/7.2.1. */
const Tag = {
  Anchor: 2,
  Partition: 5,
  LogicalVolume: 6,
  Terminator: 8,
  FileSet: 256,
  FileIdentifier: 257,
  AllocationExtent: 258,
  FileEntry: 261,
  ExtendedFileEntry: 266,
};
const [SHORT, LONG, EMBEDDED] = [0, 1, 3];
const [RECORDED, CONTINUED] = [0, 3];
const [FOLDER, FILE] = [4, 5];
const [DELETED, PARENT] = [0x04, 0x08];
const PLAIN_STRATEGY = 4;

const DAMAGED = 'The UDF file system is truncated or damaged here.';
const UNSUPPORTED = 'The image uses a form of UDF that Viewbox does not read. Mount it, and open the drive.';

/** Damage to one file or folder. The rest can still be read. */
class Fault extends Error {}

interface Address {
  block: number;
  partition: number;
}

export interface UdfLimits {
  entries: number;
  depth: number;
  folderBytes: number;
}

const addressAt = (view: DataView, at: number): Address => ({
  block: view.getUint32(at + 4, true),
  partition: view.getUint16(at + 8, true),
});

/** 0 where the tag's checksum fails. */
function tagOf(bytes: Uint8Array): number {
  const sum = bytes.subarray(0, 16).reduce((total, byte, i) => (i === 4 ? total : total + byte), 0);
  return sum % 256 === bytes[4] ? viewOf(bytes).getUint16(0, true) : 0;
}

/** OSTA compressed Unicode: its first byte is the width of a character. */
const nameOf = (bytes: Uint8Array): string =>
  bytes[0] === 16
    ? new TextDecoder('utf-16be').decode(bytes.subarray(1))
    : String.fromCharCode(...bytes.subarray(1));

class Volume {
  /** The first sector of each partition, by its place in the map. */
  private readonly starts: (number | undefined)[] = [];
  private spent = 0;
  private entries = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly limits: UdfLimits,
  ) {}

  private spend(bytes: number): void {
    if ((this.spent += bytes) > this.limits.folderBytes)
      throw new Error(`The image's folders take more than ${this.limits.folderBytes / 2 ** 20} MiB.`);
  }

  private within(range: ByteRange): ByteRange {
    if (range.offset + range.length > this.source.length) throw new Fault(DAMAGED);
    return range;
  }

  private descriptor(offset: number, ...tags: number[]): DataView {
    const bytes = this.source.read(this.within({ offset, length: SECTOR }).offset, SECTOR);
    if (!tags.includes(tagOf(bytes))) throw new Fault(DAMAGED);
    return viewOf(bytes);
  }

  private offsetOf({ block, partition }: Address): number {
    const start = this.starts[partition];
    if (start === undefined) throw new Fault(DAMAGED);
    return (start + block) * SECTOR;
  }

  /** Reads the volume descriptors, and finds the root folder. */
  private mount(): Address {
    const first = this.descriptor(ANCHOR_SECTOR * SECTOR, Tag.Anchor).getUint32(20, true);
    const partitions = new Map<number, number>();
    let volume: DataView | undefined;
    for (let sector = first; sector < first + MAX_DESCRIPTORS; sector++) {
      const bytes = this.source.read(this.within({ offset: sector * SECTOR, length: SECTOR }).offset, SECTOR);
      const [tag, view] = [tagOf(bytes), viewOf(bytes.slice())];
      if (tag === 0 || tag === Tag.Terminator) break;
      if (tag === Tag.Partition) partitions.set(view.getUint16(22, true), view.getUint32(188, true));
      if (tag === Tag.LogicalVolume) volume = view;
    }
    if (!volume) throw new Fault(DAMAGED);
    if (volume.getUint32(212, true) !== SECTOR) throw new Error(UNSUPPORTED);
    for (let i = 0, at = 440; i < volume.getUint32(268, true) && at + 6 <= SECTOR; i++, at += 6) {
      // Virtual, sparable and metadata partitions move their blocks about.
      if (volume.getUint8(at) !== 1) throw new Error(UNSUPPORTED);
      this.starts.push(partitions.get(volume.getUint16(at + 4, true)));
    }
    return addressAt(this.descriptor(this.offsetOf(addressAt(volume, 248)), Tag.FileSet), 400);
  }

  /** ECMA-167 4/14.9 and 4/14.17. */
  private entry(address: Address): { type: number; extents: ByteRange[] } {
    const offset = this.offsetOf(address);
    let view = this.descriptor(offset, Tag.FileEntry, Tag.ExtendedFileEntry);
    const [type, form] = [view.getUint8(27), view.getUint16(34, true) & 7];
    if (view.getUint16(20, true) !== PLAIN_STRATEGY) throw new Fault(UNSUPPORTED);
    const header = view.getUint16(0, true) === Tag.FileEntry ? 176 : 216;
    let left = Number(view.getBigUint64(56, true));
    let at = header + view.getUint32(header - 8, true);
    let end = at + view.getUint32(header - 4, true);
    if (form === EMBEDDED && at + left <= SECTOR)
      return { type, extents: [{ offset: offset + at, length: left }] };
    if (form !== SHORT && form !== LONG) throw new Fault(DAMAGED);

    const extents: ByteRange[] = [];
    const size = form === SHORT ? 8 : 16;
    while (left > 0) {
      if (at + size > Math.min(end, SECTOR)) throw new Fault(DAMAGED);
      this.spend(size);
      const word = view.getUint32(at, true);
      const start = this.offsetOf(
        form === LONG ? addressAt(view, at) : { ...address, block: view.getUint32(at + 4, true) },
      );
      at += size;
      if (word >>> 30 === CONTINUED) {
        this.spend(SECTOR);
        view = this.descriptor(start, Tag.AllocationExtent);
        [at, end] = [24, 24 + view.getUint32(20, true)];
        continue;
      }
      if (word >>> 30 !== RECORDED) throw new Fault('It is stored with holes. Mount the image.');
      extents.push(this.within({ offset: start, length: Math.min(left, word) }));
      left -= Math.min(left, word);
    }
    return { type, extents };
  }

  /** ECMA-167 4/14.4. */
  private *children(extents: ByteRange[]): Generator<[name: string, address: Address]> {
    for (const { length } of extents) this.spend(length);
    const bytes = concatBytes(extents.map(({ offset, length }) => this.source.read(offset, length)));
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length;) {
      if (at + NAME_HEADER > bytes.length || tagOf(bytes.subarray(at)) !== Tag.FileIdentifier)
        throw new Fault(DAMAGED);
      const start = at + NAME_HEADER + view.getUint16(at + 36, true);
      const end = start + bytes[at + 19]!;
      if (!(bytes[at + 18]! & (DELETED | PARENT)))
        yield [nameOf(bytes.subarray(start, end)), addressAt(view, at + 20)];
      at = Math.ceil(end / 4) * 4;
    }
  }

  files(): IsoFile[] {
    const { limits } = this;
    const files: IsoFile[] = [];
    const seen = new Set<number>();
    const due = [{ name: '', address: this.mount(), depth: 0 }];
    for (const { name, address, depth } of due) {
      try {
        const { type, extents } = this.entry(address);
        if (type === FILE) files.push({ name, extents });
        else if (type !== FOLDER) throw new Fault('It is a link or a device, and is not followed.');
        if (type === FILE || seen.has(this.offsetOf(address))) continue;
        seen.add(this.offsetOf(address));
        if (depth > limits.depth) throw new Error(`The image's folders nest more than ${limits.depth} deep.`);
        for (const [own, child] of this.children(extents)) {
          if (++this.entries > limits.entries)
            throw new Error(`The image has more than ${limits.entries} entries.`);
          const path = (name && `${name}/`) + own.replaceAll('/', '_');
          this.spend(path.length);
          due.push({ name: path, address: child, depth: depth + 1 });
        }
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        files.push({ name: name || '…', extents: [], fault: error.message });
      }
    }
    return files;
  }
}

/** The files of a UDF volume with plain partitions and blocks of 2,048 bytes, as mastered discs and DVD-RAMs have. */
export const listUdf = (source: ByteSource, limits: UdfLimits): IsoFile[] =>
  new Volume(source, limits).files();
