import { randomUUID } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { SkippedFile } from '#app/contract/library';
import { NotDicomError } from '#app/dicom/errors';
import { makePrivateFolder } from '#native/files/private';
import { openArchive, type Archive } from '../../base/files/archive';
import { FileSource, openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { identifyFile, type Identity } from '../../base/files/identify';
import { explain } from '../../base/files/system-errors';
import { Expansion, type ZipEntry } from '../../base/files/zip';
import {
  archiveLocators,
  folderLocator,
  isDicomdir,
  isWithin,
  listedObjects,
  readDirectoryAs,
  MISSING,
  NOT_ORDINARY,
  OUTSIDE,
  type ListedObject,
  type Locator,
  type FileLocation,
} from './dicomdir';
import { isCompanionName, isDicomdirName } from './names';

const MAX_INPUT_FILES = 5_000_000;
const MAX_ZIP_NESTING = 3;

/** A file that a DICOMDIR lists, found but not read. */
export interface Deferred extends ListedObject {
  where: FileLocation;
  /** The DICOMDIR, if it lies in a folder. */
  dicomdir: string | undefined;
}

export interface InputVisitor {
  /** If given, it gets what DICOMDIRs list, and only the other files are read. */
  browse?: {
    listed(file: Deferred): void;
    /** Takes an archive that must stay open for its listed files. */
    hold(archive: Archive): void;
  };
  /** What DICOMDIRs' text is in, whatever they declare. */
  characterSet?: string | undefined;
  /** `name` is the path to show, which for a file from an archive is not where it lies. */
  object(file: OpenDicomFile, name: string): Promise<void> | void;
  skipped(file: SkippedFile): void;
  progress(done: number, total: number): void;
  /** Throws when the disk cannot take this many more bytes. */
  needSpace(bytes: number): void;
  /** Where archives are unpacked. */
  scratch: string;
  /** Leave unpacked objects there, rather than removing each once it has been visited. */
  keepUnpacked: boolean;
  /** A folder that is never searched, unless it is itself named or inside a named one. */
  avoid: string;
  signal: AbortSignal;
}

interface Input {
  path: string;
  name: string;
  /** Asked for by name, so it is a failure if it is not DICOM. */
  named: boolean;
  zipDepth: number;
  /** For one from an archive: the allowance of the outermost. */
  expansion?: Expansion;
  /** For one from an archive: finds the files that it lists, should it be a DICOMDIR. */
  locator?: () => Locator;
  /** The patient and study that a DICOMDIR lists it under. */
  identity?: Identity | undefined;
  /** Why it may not be read. */
  fault?: string;
}

/** A DICOMDIR spares the reading of what it lists, so it goes first. */
const directoriesFirst = <T extends { name: string }>(all: readonly T[]): T[] => [
  ...all.filter(({ name }) => isDicomdirName(name)),
  ...all.filter(({ name }) => !isDicomdirName(name)),
];

const byName = new Intl.Collator('en', { numeric: true }).compare;

class Walk {
  private done = 0;
  private total = 0;
  private readonly seen = new Set<string>();
  /** Instance UIDs: those read, and those that a DICOMDIR in a folder or archive lists, whatever its files are now called. */
  private readonly met = new Set<string>();
  private readonly promised = new Map<string, { path: string; identity: Identity }>();
  /** The names of the files that were handed over unread, and the folders of their DICOMDIRs. */
  private readonly deferred = new Set<string>();
  private readonly fileSets = new Set<string>();
  private lastPause = performance.now();

  constructor(private readonly visitor: InputVisitor) {}

  async run(paths: readonly string[]): Promise<void> {
    const inputs: Input[] = [];
    const avoid = await realpath(this.visitor.avoid).catch(() => this.visitor.avoid);
    for (const path of paths) await this.collect(path, true, avoid, inputs);
    this.total = inputs.length;
    for (const input of this.visitor.browse ? directoriesFirst(inputs) : inputs) {
      if (!input.named && this.spares(input.name)) this.total--;
      else if (input.fault) this.skip(input.name, input.fault, true, false);
      else await this.visit(input);
    }
    for (const [uid, { path, identity }] of this.promised)
      if (!this.met.has(uid)) this.skip(path, MISSING, true, true, identity);
  }

  /** Whether a file need not be read now: a DICOMDIR lists it, or it is part of a disc's own viewer. */
  private spares(name: string): boolean {
    if (this.deferred.has(name)) return true;
    if (this.fileSets.size === 0 || !isCompanionName(name)) return false;
    for (let folder = dirname(name); ; folder = dirname(folder)) {
      if (this.fileSets.has(folder)) return true;
      if (folder === dirname(folder)) return false;
    }
  }

  private skip(path: string, reason: string, failure = true, lost = failure, identity?: Identity): void {
    this.visitor.signal.throwIfAborted();
    this.visitor.skipped({ path, reason, failure, ...(lost && { lost }), ...(identity && { identity }) });
  }

  private skipDamaged({ path, name, identity: listed }: Input, error: unknown): void {
    if (isDicomdirName(name))
      return this.skip(
        name,
        `${explain(error)} The files in its folder can be read without it.`,
        true,
        false,
      );
    const identity = identifyFile(path) ?? listed;
    if (identity) this.met.add(identity.uid);
    this.skip(name, explain(error), true, true, identity);
  }

  private add(input: Input, inputs: Input[]): void {
    if (inputs.length >= MAX_INPUT_FILES)
      throw new RangeError(`There are more than ${MAX_INPUT_FILES} files. Choose a smaller folder.`);
    inputs.push(input);
  }

  /** `fence` is the folder of the file-set that the path lies in, which no link may leave. */
  private async collect(
    path: string,
    named: boolean,
    avoid: string,
    inputs: Input[],
    fence?: string,
  ): Promise<void> {
    this.visitor.signal.throwIfAborted();
    try {
      if (fence && !isWithin(fence, await realpath(path)))
        return this.add({ path, name: path, named, zipDepth: 0, fault: OUTSIDE }, inputs);
      const status = await stat(path);
      if (status.isFile()) return this.add({ path, name: path, named, zipDepth: 0 }, inputs);
      if (!status.isDirectory()) return this.skip(path, NOT_ORDINARY, named, false);
      // Links may lead back to a folder above.
      const real = await realpath(path);
      if (this.seen.has(real) || (real === avoid && !named)) return;
      this.seen.add(real);
      const entries = await readdir(path, { withFileTypes: true });
      if (entries.some(({ name }) => isDicomdirName(name))) fence ??= real;
      for (const entry of entries.sort((a, b) => byName(a.name, b.name))) {
        const child = join(path, entry.name);
        if (entry.isFile()) this.add({ path: child, name: child, named: false, zipDepth: 0 }, inputs);
        else await this.collect(child, false, avoid, inputs, fence);
      }
    } catch (error) {
      if (error instanceof RangeError) throw error;
      this.skip(path, explain(error), true, !named);
    }
  }

  /** Returns whether the input is still needed: a DICOM object, or an archive that is held open. */
  private async visit(input: Input): Promise<boolean> {
    // Parsing is synchronous, so other requests get their turn here.
    if (performance.now() - this.lastPause > 20)
      this.lastPause = await setImmediate().then(() => performance.now());
    this.visitor.signal.throwIfAborted();
    try {
      using file = await openDicomFile(input.path);
      if (!isDicomdir(file)) {
        this.met.add(file.dataSet.string('SOPInstanceUID'));
        await this.visitor.object(file, input.name);
        return true;
      }
      if (this.visitor.characterSet) readDirectoryAs(file.dataSet, this.visitor.characterSet);
      const listed = listedObjects(file, input.name);
      if (this.visitor.browse) await this.defer(input, listed);
      else if (input.named) await this.visitListed(input, listed);
      else
        for (const { fileId, identity } of listed)
          if (identity)
            this.promised.set(identity.uid, { identity, path: [dirname(input.name), ...fileId].join(sep) });
    } catch (error) {
      if (!(error instanceof NotDicomError)) this.skipDamaged(input, error);
      else
        try {
          return await this.visitForeign(input, error);
        } catch (cause) {
          this.skip(input.name, explain(cause));
        }
    } finally {
      this.visitor.progress(++this.done, this.total);
    }
    return false;
  }

  private async defer(dicomdir: Input, listed: ListedObject[]): Promise<void> {
    const locate = dicomdir.locator?.() ?? (await folderLocator(dicomdir.path));
    this.fileSets.add(dirname(dicomdir.name));
    for (const object of listed) {
      this.visitor.signal.throwIfAborted();
      const where = await locate(object.fileId);
      if (this.deferred.has(where.name)) continue;
      this.deferred.add(where.name);
      this.visitor.browse!.listed({
        ...object,
        where,
        dicomdir: dicomdir.locator ? undefined : dicomdir.path,
      });
    }
  }

  private async visitListed(dicomdir: Input, listed: ListedObject[]): Promise<void> {
    const locate = await folderLocator(dicomdir.path);
    this.total += listed.length;
    for (const { fileId, identity } of listed) {
      const where = await locate(fileId);
      if ('fault' in where) this.skip(where.name, where.fault, true, true, identity);
      if (!('path' in where) || this.seen.has(where.path)) {
        this.total--;
        continue;
      }
      this.seen.add(where.path);
      await this.visit({ ...where, named: true, zipDepth: 0, identity });
    }
  }

  private async visitForeign(input: Input, error: NotDicomError): Promise<boolean> {
    const archive = await openArchive(input.path, input.name, input.named);
    if (archive) return this.visitArchive(input, archive);
    if (input.identity) {
      this.skip(input.name, error.message, true, true, input.identity);
      return false;
    }
    using source = new FileSource(input.path);
    // A file cut short before its magic word can be told only by its name. `._` files are macOS's own.
    const meantAsDicom =
      /\.dcm$/i.test(input.name) && !basename(input.name).startsWith('._') && source.length < 132;
    const stub = meantAsDicom && source.read(0, source.length).every((byte) => byte === 0);
    this.skip(input.name, stub ? 'It is empty or truncated.' : error.message, input.named || stub, stub);
    return false;
  }

  /** Returns whether the visitor now holds it. */
  private async visitArchive(input: Input, archive: Archive): Promise<boolean> {
    const { path, name, zipDepth } = input;
    using cleanup = new DisposableStack();
    cleanup.use(archive);
    if (zipDepth >= MAX_ZIP_NESTING) throw new Error(`It lies inside ${MAX_ZIP_NESTING} other archives.`);
    const expansion = input.expansion ?? new Expansion(statSync(path).size);
    expansion.add(archive.entries);
    const { browse, scratch } = this.visitor;
    makePrivateFolder(scratch);
    const locatorOf = archiveLocators(archive, name);
    const deferredBefore = this.deferred.size;
    for (const entry of browse ? directoriesFirst(archive.entries) : archive.entries) {
      if (this.spares(`${name}/${entry.name}`)) continue;
      this.total++;
      await this.visitEntry(entry, {
        path: join(scratch, randomUUID()),
        name: `${name}/${entry.name}`,
        named: false,
        zipDepth: zipDepth + 1,
        expansion,
        locator: () => locatorOf(entry),
      });
    }
    if (this.deferred.size === deferredBefore) return false;
    cleanup.move();
    browse!.hold(archive);
    return true;
  }

  private async visitEntry(entry: ZipEntry, input: Input): Promise<void> {
    let keep = false;
    try {
      this.visitor.needSpace(entry.size);
      await entry.extractTo(input.path);
      keep = (await this.visit(input)) && this.visitor.keepUnpacked;
    } catch (error) {
      this.skip(input.name, explain(error));
    } finally {
      if (!keep) rmSync(input.path, { force: true });
    }
  }
}

/** Visits every DICOM object in the given files, folders, DICOMDIRs, ZIPs and ISO images, and names the rest. */
export function visitInputs(paths: readonly string[], visitor: InputVisitor): Promise<void> {
  return new Walk(visitor).run(paths);
}
