import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { BinEntry } from '#app/contract/library';

export const PENDING = 'pending.json';
export const DONE = 'entry.json';

/** What a folder of the bin says of itself. It never changes. */
export interface BinLabel {
  entry: Omit<BinEntry, 'expiresAt'>;
  studyUid: string;
  /** Where its files were. */
  remove: string[];
}

export interface BinFolder extends Omit<BinLabel, 'remove'> {
  path: string;
}

export const placeInBin = (folder: string, from: string, position: number): string =>
  `${folder}/${position}-${posix.basename(from)}`;

class Groups<Value> {
  private readonly groups = new Map<string, Set<Value>>();

  get(key: string): Value[] {
    return [...(this.groups.get(key) ?? [])];
  }

  add(key: string, value: Value): void {
    this.groups.set(key, (this.groups.get(key) ?? new Set<Value>()).add(value));
  }

  delete(key: string, value: Value): void {
    const group = this.groups.get(key);
    if (group?.delete(value) && group.size === 0) this.groups.delete(key);
  }
}

/** The bin's labels, each read once, so that work on one entry does not grow with the others. */
export class BinIndex {
  private readonly folders = new Map<string, BinFolder>();
  private readonly byEntry = new Groups<BinFolder>();
  private readonly byStudy = new Groups<BinFolder>();
  /** By a file's former path. It names every file in the bin, so it is made only when one is looked for. */
  private places: Groups<string> | undefined;
  private isRead = false;

  constructor(private readonly root: string) {}

  /** Undefined for what is not yet written, or not ours. */
  label(folder: string, name = DONE): BinLabel | undefined {
    try {
      const label = JSON.parse(readFileSync(join(this.root, folder, name), 'utf8')) as BinLabel;
      return label.entry.id && Array.isArray(label.remove) ? label : undefined;
    } catch {
      return undefined;
    }
  }

  private onDisk(): string[] {
    return readdirSync(join(this.root, 'bin')).map((name) => `bin/${name}`);
  }

  /** It also takes in what was moved in or out by hand. */
  all(): BinFolder[] {
    const present = new Set(this.onDisk());
    for (const folder of this.folders.values()) if (!present.has(folder.path)) this.erased(folder, []);
    for (const path of present) {
      const label = this.folders.has(path) ? undefined : this.label(path);
      if (!label) continue;
      this.expect(path, label.remove);
      this.add(path, label);
    }
    this.isRead = true;
    return [...this.folders.values()];
  }

  ofEntry(id: string): BinFolder[] {
    if (!this.isRead) this.all();
    return this.byEntry.get(id);
  }

  ofStudy(studyUid: string): BinFolder[] {
    if (!this.isRead) this.all();
    return this.byStudy.get(studyUid);
  }

  placesOf(formerPath: string): string[] {
    if (!this.places) {
      const folders = this.onDisk();
      this.places = new Groups();
      for (const folder of folders)
        this.expect(folder, (this.label(folder) ?? this.label(folder, PENDING))?.remove ?? []);
    }
    return this.places.get(formerPath);
  }

  /** Call this before the files move. */
  expect(folder: string, files: readonly string[]): void {
    if (this.places)
      for (const [i, from] of files.entries()) this.places.add(from, placeInBin(folder, from, i));
  }

  add(path: string, { entry, studyUid }: BinLabel): void {
    if (this.folders.has(path)) return;
    const folder = { path, entry, studyUid };
    this.folders.set(path, folder);
    this.byEntry.add(entry.id, folder);
    this.byStudy.add(studyUid, folder);
  }

  erased(folder: BinFolder, files: readonly string[]): void {
    this.folders.delete(folder.path);
    this.byEntry.delete(folder.entry.id, folder);
    this.byStudy.delete(folder.studyUid, folder);
    for (const [i, from] of files.entries()) this.places?.delete(from, placeInBin(folder.path, from, i));
  }
}
