import { createHash, randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { ListedStudy, Reconciliation, ReviewedPatient } from '#app/contract/importing';
import type { ImportReport, OpenedSource, SkippedFile } from '#app/contract/library';
import { PatientField } from '#app/contract/settings';
import { cameUndeclared, type NamedSet } from '#app/dicom/name-character-set';
import type { StudyRow } from '#app/view/study-row';
import { makePrivateFolder } from '#native/files/private';
import { checksumOf } from '../../base/files/checksum';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import { writeChunks } from '../../base/files/file-writer';
import { copyInCharacterSet } from '../../base/files/copy-in-character-set';
import { revisionOf } from '../../base/files/revision';
import { explain } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import { Catalog, type StudyRecord } from '../catalog';
import { IN_MEMORY } from '../database';
import { describe } from '../description';
import type { FileStore } from '../file-store';
import { conflictingFields } from '../patients';
import { rowsUnder } from '../rows-under';
import { toStudyRow } from '../study-row';
import type { Import } from './importer';
import { ListedFiles, toSkipped, type Listed } from './listed-files';
import { Listing } from './listing';
import { reconcilerFor, review, type ChosenStudy, type Reconciler } from './reconcile';
import { visitInputs } from './walk';

const ELSEWHERE =
  'The DICOMDIR lists it with what was chosen, but the file is of another patient, study or series.';

/** The objects under some UIDs, once their files have been read. */
export interface Choice {
  /** Instance UIDs. */
  keys: string[];
  /** What a DICOMDIR lists under those UIDs, but is not among them. */
  left: SkippedFile[];
}

/** The first of `uid`, `uid#2`, `uid#3`… that fits. */
function firstFitting(uid: string, fits: (key: string) => boolean): string {
  for (let n = 1; ; n++) {
    const key = n === 1 ? uid : `${uid}#${n}`;
    if (fits(key)) return key;
  }
}

/** Files indexed where they lie, for viewing. Nothing is refused or merged: clashing UIDs are shown apart. */
export class OpenedFiles {
  /** Tells whether the same paths, opened again, hold the same objects under the same keys. */
  fingerprint = '';
  /** The files that have been read. Nothing in it comes from a DICOMDIR. */
  readonly catalog = new Catalog(IN_MEMORY);
  private readonly skipped: SkippedFile[] = [];
  /** What to call each file, by its path. */
  private readonly names = new Map<string, string>();
  private readonly copies = new Map<string, number>();
  private readonly scratch: string;
  private readonly listed: ListedFiles;
  private readonly archives = new DisposableStack();
  private named: NamedSet | undefined;
  /** The copies that declare it, by the paths of their originals. */
  private readonly declared = new Map<string, string>();
  private rest: Promise<void> | undefined;
  private latest: { version: number; listing: Listing } | undefined;

  /** @param changed Called when listed files have been read. */
  constructor(
    private readonly paths: string[],
    private readonly store: FileStore,
    private readonly changed: () => void = () => undefined,
    readonly id: string = randomUUID(),
  ) {
    this.scratch = store.absolute(`scratch/${randomUUID()}`);
    this.listed = new ListedFiles(store, this.scratch, (file, name) => this.add(file, name));
  }

  /** With `browse`, what a DICOMDIR lists is left unread. */
  async read(task: Task, browse = false, characterSet?: string): Promise<void> {
    if (characterSet) this.named = { characterSet, overrides: !(await this.hasUndeclared(task)) };
    await visitInputs(this.paths, {
      ...task,
      characterSet,
      ...(browse && {
        browse: {
          listed: (file) => this.listed.add(file),
          hold: (archive) => void this.archives.use(archive),
        },
      }),
      object: async (file, name) => void (await this.add(file, name)),
      skipped: (file) => this.skipped.push(file),
      needSpace: (bytes) => this.store.needSpace(bytes),
      scratch: this.scratch,
      keepUnpacked: true,
      avoid: this.store.root,
    });
    const found = [...this.names].map(([path, name]) => {
      const { uid, studyUid, size } = this.catalog.instanceAt(path)!;
      const { PatientID, PatientName } = this.catalog.study(studyUid)!;
      return [name, uid, studyUid, size, PatientID, PatientName].join('\n');
    });
    const listed = this.listed.all.map(({ uid, study }) =>
      [uid, study.PatientID, study.PatientName].join('\n'),
    );
    this.fingerprint = createHash('sha256')
      .update(JSON.stringify([found.sort(), listed.sort()]))
      .digest('hex');
  }

  private async hasUndeclared(task: Task): Promise<boolean> {
    let found = false;
    await visitInputs(this.paths, {
      ...task,
      object: ({ dataSet }) => void (found ||= cameUndeclared(dataSet)),
      skipped() {},
      needSpace: (bytes) => this.store.needSpace(bytes),
      scratch: this.scratch,
      keepUnpacked: false,
      avoid: this.store.root,
    });
    return found;
  }

  /** Returns the instance UID that it is listed by. */
  private async add(file: OpenDicomFile, name: string): Promise<string> {
    const known = this.declared.has(file.path) && this.catalog.instanceAt(this.declared.get(file.path)!);
    if (known) return known.uid;
    // Viewing, printing, sending and importing all go by the file, so they are given one that is right.
    const copy = this.named ? copyInCharacterSet(file, this.named, { reason: 'CORRECT' }) : 'unconcerned';
    if (typeof copy === 'string') return this.index(file, name);
    const path = join(this.scratch, randomUUID());
    this.store.needSpace(file.size);
    makePrivateFolder(this.scratch);
    await writeChunks(path, copy, () => undefined);
    this.declared.set(file.path, path);
    using declared = await openDicomFile(path);
    return await this.index(declared, name);
  }

  private async index(file: OpenDicomFile, name: string): Promise<string> {
    const { catalog } = this;
    if (this.names.has(file.path)) return catalog.instanceAt(file.path)!.uid;
    const description = describe(file);
    const { study, series, instance } = description;
    const twin = catalog.instance(instance.SOPInstanceUID);
    if (twin?.size === file.size && (await checksumOf(twin.path)) === (await checksumOf(file.path)))
      return twin.uid;

    study.StudyInstanceUID = firstFitting(
      study.StudyInstanceUID,
      (key) =>
        conflictingFields(catalog.study(key) ?? study, study, PatientField.options.slice(0, 3)).length === 0,
    );
    series.SeriesInstanceUID = firstFitting(
      series.SeriesInstanceUID,
      (key) => (catalog.studyUidOfSeries(key) ?? study.StudyInstanceUID) === study.StudyInstanceUID,
    );
    if (twin) {
      const copy = (this.copies.get(twin.uid) ?? 1) + 1;
      this.copies.set(twin.uid, copy);
      instance.SOPInstanceUID += `#${copy}`;
    }
    catalog.add(
      description,
      { path: file.path, size: file.size, checksum: revisionOf(file.path) },
      Date.now(),
    );
    this.names.set(file.path, name);
    return instance.SOPInstanceUID;
  }

  /** A file that is missing by its name may have been found under another. */
  private isLost(file: Listed): boolean {
    return file.loss !== undefined && !this.catalog.instance(file.uid) && !this.listed.answers(file);
  }

  private get listing(): Listing {
    const { version, all } = this.listed;
    if (this.latest?.version !== version) {
      this.latest?.listing.close();
      const awaited = all.filter((file) => file.unread || this.isLost(file));
      this.latest = { version, listing: new Listing(this.catalog, awaited) };
    }
    return this.latest.listing;
  }

  /** What the worklist searches, which takes in the studies that are only listed. */
  get searchable(): Catalog {
    return this.listed.all.length > 0 ? this.listing.catalog : this.catalog;
  }

  contents(studyUids: readonly string[] = this.listing.studyUids()): ListedStudy[] {
    return studyUids.flatMap((uid) => {
      const study = this.searchable.study(uid);
      return study ? { study: this.toRow(study), series: this.listing.seriesOf(uid) } : [];
    });
  }

  private listedUnder(uids: readonly string[] | undefined): readonly Listed[] {
    return uids?.flatMap((uid) => this.listed.under(uid.replace(/#\d+$/, ''))) ?? this.listed.all;
  }

  private async reading(work: () => Promise<void>): Promise<void> {
    const { version } = this.listed;
    try {
      await work();
    } finally {
      if (this.listed.version !== version) this.changed();
    }
  }

  /** Reads the files that are listed under these UIDs. */
  load(uids: readonly string[] | undefined, task?: Task): Promise<void> {
    return this.reading(() => this.listed.read(this.listedUnder(uids), task));
  }

  /** Reads the other files in the background, so that one which is listed under the wrong study joins its own. */
  loadRest(): void {
    this.rest ??= this.load(undefined).catch(() => void (this.rest = undefined));
  }

  /** Reads one file of each study that is listed for the same patient, so that the files decide what is a prior. */
  loadPriors(studyUid: string): Promise<void> {
    const own = this.listedUnder([studyUid])[0]?.study ?? this.catalog.study(studyUid);
    const related = this.listed.all.filter(
      ({ study }) => study.PatientID === own?.PatientID || study.PatientName === own?.PatientName,
    );
    return this.reading(() => this.listed.sample(related, ({ study }) => study));
  }

  /** The study with this UID, or else the one that the files listed under it turned out to be. */
  study(uid: string): StudyRecord | undefined {
    const listed = this.listed.under(uid);
    const key = listed.find((file) => this.listed.answers(file))?.key;
    const study =
      this.catalog.study(uid) ?? (key && this.catalog.study(this.catalog.instance(key)!.studyUid));
    if (!study && listed.length > 0)
      throw new RequestError('failed', `None of this study's files can be read. ${listed[0]!.loss ?? ''}`);
    return study || undefined;
  }

  private keysUnder(uids: readonly string[] | undefined): string[] {
    if (!uids) return [...this.names.keys()].map((path) => this.catalog.instanceAt(path)!.uid);
    const keys = uids.flatMap((uid) => {
      const [rows, listed] = [rowsUnder(this.catalog, uid), this.listed.under(uid)];
      if (rows.length + listed.length === 0)
        throw new RequestError('not-found', `"${uid}" is not among the opened files.`);
      return rows.length > 0
        ? rows.map((row) => row.SOPInstanceUID)
        : listed.flatMap((file) => (this.listed.answers(file) ? file.key : []));
    });
    return [...new Set(keys)];
  }

  /** Without UIDs it is everything. */
  async choose(uids: readonly string[] | undefined, task: Task): Promise<Choice> {
    // A file of the chosen studies may be listed under any other.
    await this.load(undefined, task);
    const keys = this.keysUnder(uids);
    const chosen = new Set(keys);
    const listed = new Set(uids?.flatMap((uid) => this.listed.under(uid)) ?? this.listed.all);
    const left = [...listed].flatMap((file): SkippedFile[] => {
      if (this.isLost(file)) return [toSkipped(file)];
      const stray = this.listed.answers(file) && !chosen.has(file.key);
      return stray ? [{ path: file.where.name, reason: ELSEWHERE, failure: true }] : [];
    });
    return { keys, left };
  }

  private studiesOf(keys: readonly string[]): ChosenStudy[] {
    const listed = Map.groupBy(this.listed.all, ({ key }) => key);
    return [...Map.groupBy(keys, (key) => this.catalog.instance(key)!.studyUid)].map(([uid, own]) => ({
      study: this.catalog.study(uid)!,
      // A record of some other object says nothing reliable about this one.
      listed: own.flatMap((key) => listed.get(key) ?? []).filter(({ loss }) => !loss),
    }));
  }

  async review(uids: readonly string[] | undefined, task: Task): Promise<ReviewedPatient[]> {
    await this.reading(() => this.listed.sample(this.listedUnder(uids), ({ series }) => series, task));
    return review(this.studiesOf(this.keysUnder(uids)));
  }

  reconciler({ keys }: Choice, reconciliation: Reconciliation, library: Catalog): Reconciler {
    return reconcilerFor(this.studiesOf(keys), reconciliation, library);
  }

  /** Refuses a file that has changed, as when one disc is swapped for another with the same names. */
  pathOf(uid: string): string | undefined {
    const instance = this.catalog.instance(uid);
    if (instance && revisionOf(instance.path) !== instance.checksum)
      throw new Error('The file has changed since it was opened. Open it again.');
    return instance?.path;
  }

  toRow(study: StudyRecord): StudyRow {
    const uid = study.StudyInstanceUID;
    const failures = this.skipped.filter(({ lost }) => lost);
    const instances = failures.length > 0 ? this.catalog.instancesOfStudy(uid) : [];
    const folders = new Set(instances.map(({ path }) => dirname(this.names.get(path)!)));
    const listed = this.listed.under(uid);
    const lostBeside = failures.filter(({ path, identity }) =>
      identity ? identity.studyUid === uid : folders.has(dirname(path)),
    );
    const lost = lostBeside.length + listed.filter((file) => this.isLost(file)).length;
    const fault =
      lost === 0
        ? ''
        : `${lost} ${lost === 1 ? 'file' : 'files'} could not be read, so images may be missing.`;
    const unread = listed.some((file) => file.unread) || !this.catalog.study(uid);
    const identifying = this.catalog.identifyingCount(uid);
    const { synthetic = 0, textInDoubt = 0 } = this.catalog.study(uid) ?? {};
    if (!unread)
      return {
        ...toStudyRow(this.id, { ...study, synthetic, textInDoubt }),
        fault,
        identifying,
      };
    return { ...toStudyRow(this.id, this.searchable.study(uid)!), fault, listed: true };
  }

  summary(): OpenedSource {
    const { studies, instances } = this.searchable.counts();
    const first = this.paths[0]!;
    const label =
      this.paths.length === 1
        ? basename(first) || first
        : `${basename(first)} and ${this.paths.length - 1} more`;
    return {
      id: this.id,
      fingerprint: this.fingerprint,
      label,
      paths: this.paths,
      characterSet: this.named?.characterSet,
      studyCount: studies,
      instanceCount: instances,
      skipped: [...this.skipped, ...this.listed.all.filter((file) => this.isLost(file)).map(toSkipped)],
    };
  }

  async importInto(
    running: Import,
    { keys, left }: Choice,
    task: Task,
    reconciler?: Reconciler,
  ): Promise<ImportReport> {
    const copies = new Set(this.declared.values());
    const renamed = keys.map((key) => this.catalog.instance(key)!).filter(({ path }) => copies.has(path));
    for (const uid of new Set(renamed.map(({ studyUid }) => studyUid.split('#')[0]!)))
      await running.nameCharacterSet(uid, this.named!, task);
    for (const [i, key] of keys.entries()) {
      task.signal.throwIfAborted();
      const { path, studyUid } = this.catalog.instance(key)!;
      const name = this.names.get(path)!;
      try {
        this.pathOf(key);
        using file = await openDicomFile(path);
        const changed = reconciler?.(file, studyUid);
        await (changed ? running.add(name, changed, path) : running.addFile(name, file));
      } catch (error) {
        const identity = { studyUid: studyUid.split('#')[0]!, uid: key.split('#')[0]! };
        running.skip({ path: name, reason: explain(error), failure: true, lost: true, identity });
      }
      task.progress(i + 1, keys.length);
    }
    for (const file of left) running.skip(file);
    running.noteUnreadable(this.skipped);
    return running.finish();
  }

  close(): void {
    this.listed.close();
    this.archives.dispose();
    this.latest?.listing.close();
    this.catalog.db.close();
    rmSync(this.scratch, { recursive: true, force: true });
  }
}
