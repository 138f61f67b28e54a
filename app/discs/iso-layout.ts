import { concatBytes, viewOf } from '../dicom/byte-source';

export const SECTOR = 2048;
export const DESCRIPTORS_SECTOR = 16;
/** After the primary, Joliet and closing descriptors. */
export const FIRST_FREE_SECTOR = 19;
/** One extent's length is 32 bits. FAT32 has the same limit. */
export const MAX_FILE_BYTES = 2 ** 32 - 1;

export const sectorsFor = (bytes: number): number => Math.ceil(bytes / SECTOR);

export interface IsoFile {
  path: readonly string[];
  sector: number;
  size: number;
}

interface Extent {
  sector: number;
  size: number;
}

interface Folder extends Extent {
  name: string;
  parent: Folder | undefined;
  /** In the path table, from 1. */
  number: number;
  children: Map<string, Folder | IsoFile>;
}

const isFolder = (node: Folder | IsoFile): node is Folder => 'children' in node;

function textBytes(text: string, joliet: boolean): Uint8Array {
  return Uint8Array.from([...text].flatMap((letter) => [...(joliet ? [0] : []), letter.charCodeAt(0)]));
}

/** ECMA-119 7.2.3 and 7.3.3: little endian, then big. */
function putBoth(bytes: Uint8Array, offset: number, size: 2 | 4, value: number): void {
  for (let i = 0; i < size; i++) bytes[offset + i] = bytes[offset + 2 * size - 1 - i] = value >>> (8 * i);
}

/** ECMA-119 9.3: by name, then by extension, each padded with spaces. */
const sortKey = (name: string): string => name.replace(/^[^.]*/, (stem) => stem.padEnd(8)).replace('.', '');
const sorted = ({ children }: Folder): [string, Folder | IsoFile][] =>
  [...children].sort(([a], [b]) => (sortKey(a) < sortKey(b) ? -1 : 1));

/** One of the two directory hierarchies. Joliet's keeps the names in capitals where Linux would lower them. */
class Hierarchy {
  /** In the order of the path table. */
  private readonly folders: Folder[];
  private readonly tableSize: number;
  private tableSector = 0;

  constructor(
    files: readonly IsoFile[],
    private readonly joliet: boolean,
    private readonly moment: Date,
  ) {
    const create = (name: string, parent?: Folder): Folder => ({
      name,
      parent,
      number: 0,
      sector: 0,
      size: 0,
      children: new Map(),
    });
    this.folders = [create('')];
    for (const file of files) {
      let folder = this.folders[0]!;
      for (const name of file.path.slice(0, -1)) {
        if (!folder.children.has(name)) folder.children.set(name, create(name, folder));
        folder = folder.children.get(name) as Folder;
      }
      folder.children.set(file.path.at(-1)!, file);
    }
    for (const [i, folder] of this.folders.entries()) {
      folder.number = i + 1;
      folder.size = this.listing(folder).length;
      for (const [, child] of sorted(folder)) if (isFolder(child)) this.folders.push(child);
    }
    this.tableSize = this.table(true).length;
  }

  get sectors(): number {
    return this.folders.reduce((sum, { size }) => sum + size / SECTOR, 2 * sectorsFor(this.tableSize));
  }

  /** ECMA-119 9.1. */
  private record(name: Uint8Array, { sector, size }: Extent, folder: boolean): Uint8Array {
    const bytes = new Uint8Array(33 + name.length + ((name.length + 1) % 2));
    const at = this.moment;
    bytes[0] = bytes.length;
    putBoth(bytes, 2, 4, sector);
    putBoth(bytes, 10, 4, size);
    bytes.set([at.getUTCFullYear() - 1900, at.getUTCMonth() + 1, at.getUTCDate()], 18);
    bytes.set([at.getUTCHours(), at.getUTCMinutes(), at.getUTCSeconds(), 0, folder ? 2 : 0], 21);
    putBoth(bytes, 28, 2, 1);
    bytes[32] = name.length;
    bytes.set(name, 33);
    return bytes;
  }

  private listing(folder: Folder): Uint8Array {
    const records = [
      this.record(Uint8Array.of(0), folder, true),
      this.record(Uint8Array.of(1), folder.parent ?? folder, true),
      ...sorted(folder).map(([name, child]) => {
        // PS3.12 F.1.2.1: a File ID is recorded with an empty extension and version 1.
        const full = isFolder(child) || this.joliet ? name : `${name}${name.includes('.') ? '' : '.'};1`;
        return this.record(textBytes(full, this.joliet), child, isFolder(child));
      }),
    ];
    const sectors = [new Uint8Array(SECTOR)];
    let filled = 0;
    for (const record of records) {
      if (filled + record.length > SECTOR) {
        sectors.push(new Uint8Array(SECTOR));
        filled = 0;
      }
      sectors.at(-1)!.set(record, filled);
      filled += record.length;
    }
    return concatBytes(sectors);
  }

  /** ECMA-119 9.4. */
  private table(littleEndian: boolean): Uint8Array {
    return concatBytes(
      this.folders.map(({ name, sector, parent }) => {
        const id = parent ? textBytes(name, this.joliet) : Uint8Array.of(0);
        const bytes = new Uint8Array(8 + id.length + (id.length % 2));
        bytes[0] = id.length;
        viewOf(bytes).setUint32(2, sector, littleEndian);
        viewOf(bytes).setUint16(6, parent?.number ?? 1, littleEndian);
        bytes.set(id, 8);
        return bytes;
      }),
    );
  }

  /** The path tables and directories, for a place that starts at this sector. */
  encode(start: number): Uint8Array {
    const bytes = new Uint8Array(this.sectors * SECTOR);
    const tableSectors = sectorsFor(this.tableSize);
    this.tableSector = start;
    let next = start + 2 * tableSectors;
    for (const folder of this.folders) [folder.sector, next] = [next, next + folder.size / SECTOR];
    bytes.set(this.table(true));
    bytes.set(this.table(false), tableSectors * SECTOR);
    for (const folder of this.folders) bytes.set(this.listing(folder), (folder.sector - start) * SECTOR);
    return bytes;
  }

  /** ECMA-119 8.4 and 8.5. Call it after `encode`. */
  descriptor(volumeName: string, volumeSectors: number): Uint8Array {
    const bytes = descriptorOfType(this.joliet ? 2 : 1);
    const text = (offset: number, length: number, value = ''): void =>
      bytes.set(textBytes(value.padEnd(Math.floor(length / (this.joliet ? 2 : 1))), this.joliet), offset);
    text(8, 32);
    text(40, 32, volumeName);
    putBoth(bytes, 80, 4, volumeSectors);
    if (this.joliet) bytes.set(textBytes('%/E', false), 88);
    putBoth(bytes, 120, 2, 1);
    putBoth(bytes, 124, 2, 1);
    putBoth(bytes, 128, 2, SECTOR);
    putBoth(bytes, 132, 4, this.tableSize);
    viewOf(bytes).setUint32(140, this.tableSector, true);
    viewOf(bytes).setUint32(148, this.tableSector + sectorsFor(this.tableSize), false);
    bytes.set(this.record(Uint8Array.of(0), this.folders[0]!, true), 156);
    for (const offset of [190, 318, 446]) text(offset, 128);
    text(574, 128, 'VIEWBOX');
    for (const offset of [702, 739, 776]) text(offset, 37);
    const made = this.moment.toISOString().replace(/\D/g, '').slice(0, 16);
    [made, made, '', ''].forEach((time, i) =>
      bytes.set(textBytes(time.padEnd(16, '0'), false), 813 + 17 * i),
    );
    bytes[881] = 1;
    return bytes;
  }
}

function descriptorOfType(type: number): Uint8Array {
  const bytes = new Uint8Array(SECTOR);
  bytes.set([type, ...textBytes('CD001', false), 1]);
  return bytes;
}

/** All of an ISO 9660 level 1 image, with Joliet, but for its files' contents. */
export class IsoLayout {
  private readonly hierarchies: [Hierarchy, Hierarchy];

  constructor(files: readonly IsoFile[], moment: Date) {
    this.hierarchies = [new Hierarchy(files, false, moment), new Hierarchy(files, true, moment)];
  }

  get directorySectors(): number {
    return this.hierarchies[0].sectors + this.hierarchies[1].sectors;
  }

  /** `directories` belongs at `start`, and `descriptors` at DESCRIPTORS_SECTOR. */
  encode(
    start: number,
    volumeName: string,
    volumeSectors: number,
  ): Record<'directories' | 'descriptors', Uint8Array> {
    const [primary, joliet] = this.hierarchies;
    const directories = concatBytes([primary.encode(start), joliet.encode(start + primary.sectors)]);
    const descriptors = this.hierarchies.map((one) => one.descriptor(volumeName, volumeSectors));
    return { directories, descriptors: concatBytes([...descriptors, descriptorOfType(255)]) };
  }
}
