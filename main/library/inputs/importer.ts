import { dirname } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { ImportReport, SkippedFile } from '#app/contract/library';
import type { NamedSet } from '#app/dicom/name-character-set';
import { PREAMBLE_LENGTH } from '#app/dicom/parse-file';
import { readChunks } from '../../base/files/checksum';
import type { Chunks } from '../../base/files/chunks';
import type { OpenDicomFile } from '../../base/files/dicom-file';
import { identifyFile } from '../../base/files/identify';
import { rewriteFile } from '../../base/files/rewrite-file';
import type { Task } from '../../base/task';
import type { Arrivals } from '../arrivals';
import { declareCharacterSet } from '../character-set';
import type { LibraryContext } from '../context';
import { derivedUid, type Description } from '../description';
import { takeIn } from '../intake';
import type { Outcome } from '../outcome';
import { IMPORT } from '../provenance';
import { visitInputs } from './walk';

/** Adds up outcomes into a report. */
export class Tally {
  private readonly counts: Omit<ImportReport, 'studyUids'> = {
    stored: 0,
    duplicates: 0,
    held: [],
    skipped: [],
  };
  private readonly studyUids = new Set<string>();

  add(path: string, outcome: Outcome): void {
    if (outcome.kind === 'rejected') return this.skip({ path, reason: outcome.reason, failure: true });
    if (outcome.kind === 'held') this.counts.held.push({ path, reason: outcome.reason });
    else this.studyUids.add(outcome.studyUid);
    if (outcome.kind === 'stored') this.counts.stored++;
    if (outcome.kind === 'duplicate') this.counts.duplicates++;
  }

  skip(file: SkippedFile): void {
    this.counts.skipped.push(file);
  }

  report(): ImportReport {
    return { ...this.counts, studyUids: [...this.studyUids] };
  }
}

/** A file's own bytes. A bare data set gains the Part 10 header that other programs need. */
function asPart10(file: OpenDicomFile): Chunks {
  const complete =
    file.meta?.elements[0]?.start === PREAMBLE_LENGTH + 4 && file.meta.has('TransferSyntaxUID');
  return complete ? readChunks(file.path) : rewriteFile(file, new Map());
}

/** Stands for the instance UID of a file that could not be read. */
const fileKey = (path: string): string => derivedUid('file', path);

/** One import. Its studies count as arriving until it is disposed of, and as broken off unless it finished. */
export class Import implements Disposable {
  private readonly tally = new Tally();
  private readonly touched = new Set<string>();
  /** The studies found in each folder. */
  private readonly folders = new Map<string, Set<string>>();
  private readonly unreadable: SkippedFile[] = [];
  private readonly inDoubt = new Set<string>();
  private finished = false;

  constructor(
    private readonly context: LibraryContext,
    private readonly arrivals: Arrivals,
  ) {}

  async add(name: string, chunks: Chunks, path?: string): Promise<void> {
    const seen: { description?: Description } = {};
    const outcome = await takeIn(this.context, chunks, {
      origin: { sender: IMPORT },
      identified: (description) => {
        seen.description = description;
        this.touched.add(description.study.StudyInstanceUID);
        this.folders.set(
          dirname(name),
          (this.folders.get(dirname(name)) ?? new Set<string>()).add(description.study.StudyInstanceUID),
        );
        this.arrivals.objectComing(description, 'An import broke off, so images may be missing.');
      },
    });
    this.tally.add(name, outcome);
    const { description } = seen;
    if (outcome.kind === 'stored' && description?.textInDoubt) this.inDoubt.add(outcome.studyUid);
    if (outcome.kind === 'stored') this.arrivals.objectStored(description!);
    if (outcome.kind !== 'rejected') return this.arrivals.madeGood(fileKey(name));
    const identity = description
      ? { studyUid: description.study.StudyInstanceUID, uid: description.instance.SOPInstanceUID }
      : path && identifyFile(path);
    if (identity) this.arrivals.missed(identity, `Refused: ${outcome.reason}`);
  }

  /** For a study that is about to be imported in a named set. What the library has of it is put right too. */
  nameCharacterSet(studyUid: string, named: NamedSet, task: Task): Promise<void> {
    const { context } = this;
    return context.exclusively(async () => {
      const known = context.catalog.study(studyUid);
      if (!known) return context.state.corrections.setCharacterSet(studyUid, named);
      if (known.textInDoubt || named.overrides)
        await declareCharacterSet(context, studyUid, named.characterSet, IMPORT, task).catch(
          (error: unknown) => {
            // Objects that still differ are held as conflicts.
            if (!(error instanceof RequestError)) throw error;
          },
        );
    });
  }

  addFile(name: string, file: OpenDicomFile): Promise<void> {
    return this.add(name, asPart10(file), file.path);
  }

  async addPaths(paths: readonly string[], task: Task): Promise<void> {
    const { store } = this.context;
    await visitInputs(paths, {
      ...task,
      object: (file, name) => this.addFile(name, file),
      skipped: (file) => this.skip(file),
      needSpace: (bytes) => store.needSpace(bytes),
      scratch: store.absolute('scratch'),
      keepUnpacked: false,
      avoid: store.root,
    });
  }

  skip(file: SkippedFile): void {
    this.tally.skip(file);
    this.noteUnreadable([file]);
  }

  noteUnreadable(files: readonly SkippedFile[]): void {
    for (const file of files) if (file.lost) this.unreadable.push(file);
  }

  finish(): ImportReport {
    for (const { path, identity } of this.unreadable) {
      // A file that does not name its study most likely belongs to one beside it.
      const beside = [...(this.folders.get(dirname(path)) ?? [])].map((studyUid) => ({
        studyUid,
        uid: fileKey(path),
      }));
      if (identity) this.arrivals.missed(identity, 'Its file was absent or could not be read.');
      else if (beside.length === 1)
        this.arrivals.missed(beside[0]!, 'A file beside its images could not be read.');
    }
    this.finished = true;
    const { size } = this.inDoubt;
    const warning = `The text of ${size === 1 ? 'one study' : `${size} studies`} has letters outside ASCII, and declares no character set that fits them. If names are garbled, choose Character set… in the study’s menu, or run "viewbox edit character-set".`;
    return { ...this.tally.report(), ...(size > 0 && { warning }) };
  }

  [Symbol.dispose](): void {
    this.arrivals.transferEnded(this.touched, !this.finished, false);
  }
}
