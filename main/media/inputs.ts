import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { SkippedFile } from '#app/contract/library';
import { NotDicomError } from '#app/dicom/errors';
import { FileSource, openDicomFile, type OpenDicomFile } from '../files/dicom-file';
import { PRIVATE_FOLDER } from '../files/durable';
import { identifyFile, type Identity } from '../files/identify';
import { explain } from '../files/system-errors';
import { openZip, startsLikeZip } from '../files/zip';
import { isDicomdir, listedFiles, listedObjects, MISSING } from './dicomdir';

export const MAX_INPUT_FILES = 5_000_000;
export const MAX_ZIP_NESTING = 3;

export interface InputVisitor {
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
}

const byName = new Intl.Collator('en', { numeric: true }).compare;

class Walk {
  private done = 0;
  private total = 0;
  private readonly seen = new Set<string>();
  /** Instance UIDs: those read, and those that a DICOMDIR in a folder or archive lists, whatever its files are now called. */
  private readonly met = new Set<string>();
  private readonly promised = new Map<string, { path: string; identity: Identity }>();
  private lastPause = performance.now();

  constructor(private readonly visitor: InputVisitor) {}

  async run(paths: readonly string[]): Promise<void> {
    const inputs: Input[] = [];
    const avoid = await realpath(this.visitor.avoid).catch(() => this.visitor.avoid);
    for (const path of paths) await this.collect(path, true, avoid, inputs);
    this.total = inputs.length;
    for (const input of inputs) await this.visit(input);
    for (const [uid, { path, identity }] of this.promised)
      if (!this.met.has(uid)) this.skip(path, MISSING, true, true, identity);
  }

  private skip(path: string, reason: string, failure = true, lost = failure, identity?: Identity): void {
    this.visitor.signal.throwIfAborted();
    this.visitor.skipped({ path, reason, failure, ...(lost && { lost }), ...(identity && { identity }) });
  }

  private skipDamaged({ path, name }: Input, error: unknown): void {
    const identity = identifyFile(path);
    if (identity) this.met.add(identity.uid);
    this.skip(name, explain(error), true, true, identity);
  }

  private add(input: Input, inputs: Input[]): void {
    if (inputs.length >= MAX_INPUT_FILES)
      throw new RangeError(`There are more than ${MAX_INPUT_FILES} files. Choose a smaller folder.`);
    inputs.push(input);
  }

  private async collect(path: string, named: boolean, avoid: string, inputs: Input[]): Promise<void> {
    this.visitor.signal.throwIfAborted();
    try {
      const status = await stat(path);
      if (status.isFile()) return this.add({ path, name: path, named, zipDepth: 0 }, inputs);
      if (!status.isDirectory()) return this.skip(path, 'It is not an ordinary file.', named, false);
      // Links may lead back to a folder above.
      const real = await realpath(path);
      if (this.seen.has(real) || (real === avoid && !named)) return;
      this.seen.add(real);
      const entries = await readdir(path, { withFileTypes: true });
      for (const entry of entries.sort((a, b) => byName(a.name, b.name))) {
        const child = join(path, entry.name);
        if (entry.isFile()) this.add({ path: child, name: child, named: false, zipDepth: 0 }, inputs);
        else await this.collect(child, false, avoid, inputs);
      }
    } catch (error) {
      if (error instanceof RangeError) throw error;
      this.skip(path, explain(error), true, !named);
    }
  }

  /** Returns whether the input was a DICOM object. */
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
      if (input.named) await this.visitListed(input, file);
      else
        for (const { parts, identity } of listedObjects(file))
          if (identity)
            this.promised.set(identity.uid, { identity, path: [dirname(input.name), ...parts].join(sep) });
    } catch (error) {
      if (!(error instanceof NotDicomError)) this.skipDamaged(input, error);
      else
        await this.visitForeign(input, error).catch((cause: unknown) =>
          this.skip(input.name, explain(cause)),
        );
    } finally {
      this.visitor.progress(++this.done, this.total);
    }
    return false;
  }

  private async visitListed(input: Input, dicomdir: OpenDicomFile): Promise<void> {
    const listed = listedFiles(input.path, dicomdir);
    this.total += listed.filter(({ fault }) => !fault).length;
    for (const { path, fault, identity } of listed) {
      if (fault) this.skip(path, fault, true, true, identity);
      else if (!(await stat(path)).isFile()) this.skip(path, 'It is not an ordinary file.');
      else if (!this.seen.has(path)) {
        this.seen.add(path);
        await this.visit({ path, name: path, named: true, zipDepth: 0 });
      }
    }
  }

  private async visitForeign(input: Input, error: NotDicomError): Promise<void> {
    using source = new FileSource(input.path);
    // Office documents and Java programs, common on discs, are ZIP archives too.
    const isArchive =
      startsLikeZip(source.read(0, Math.min(4, source.length))) &&
      (input.named || /\.zip$/i.test(input.name));
    if (isArchive) return this.visitArchive(input);
    // A file cut short before its magic word can be told only by its name. `._` files are macOS's own.
    const meantAsDicom =
      /\.dcm$/i.test(input.name) && !basename(input.name).startsWith('._') && source.length < 132;
    const stub = meantAsDicom && source.read(0, source.length).every((byte) => byte === 0);
    this.skip(input.name, stub ? 'It is empty or truncated.' : error.message, input.named || stub, stub);
  }

  private async visitArchive(archive: Input): Promise<void> {
    if (archive.zipDepth >= MAX_ZIP_NESTING)
      throw new Error(`It lies inside ${MAX_ZIP_NESTING} other archives.`);
    using zip = await openZip(archive.path);
    mkdirSync(this.visitor.scratch, { recursive: true, mode: PRIVATE_FOLDER });
    this.total += zip.entries.length;
    for (const entry of zip.entries) {
      const input = {
        path: join(this.visitor.scratch, randomUUID()),
        name: `${archive.name}/${entry.name}`,
        named: false,
        zipDepth: archive.zipDepth + 1,
      };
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
}

/** Visits every DICOM object in the given files, folders, DICOMDIRs and ZIP archives, and names the rest. */
export function visitInputs(paths: readonly string[], visitor: InputVisitor): Promise<void> {
  return new Walk(visitor).run(paths);
}
