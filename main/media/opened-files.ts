import { randomUUID } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { ImportReport, OpenedSource, SkippedFile } from '#app/contract/library';
import { PatientField } from '#app/contract/settings';
import type { StudyRow } from '#app/contract/studies';
import { checksumOf } from '../files/checksum';
import { openDicomFile, type OpenDicomFile } from '../files/dicom-file';
import { explain } from '../files/system-errors';
import { Catalog, type StudyRecord } from '../library/catalog';
import type { Task } from '../library/context';
import { IN_MEMORY } from '../library/database';
import { describe } from '../library/description';
import type { FileStore } from '../library/file-store';
import type { Import } from '../library/importer';
import { conflictingFields } from '../library/patients';
import { toStudyRow } from '../library/study-row';
import { visitInputs } from './inputs';

/** The first of `uid`, `uid#2`, `uid#3`… that fits. */
function firstFitting(uid: string, fits: (key: string) => boolean): string {
  for (let n = 1; ; n++) {
    const key = n === 1 ? uid : `${uid}#${n}`;
    if (fits(key)) return key;
  }
}

const revisionOf = (path: string): string => {
  const { size, mtimeMs } = statSync(path);
  return `${size}-${mtimeMs}`;
};

/** Files indexed where they lie, for viewing. Nothing is refused or merged: clashing UIDs are shown apart. */
export class OpenedFiles {
  readonly id = randomUUID();
  readonly catalog = new Catalog(IN_MEMORY);
  private readonly skipped: SkippedFile[] = [];
  /** What to call each file, by its path. */
  private readonly names = new Map<string, string>();
  private readonly copies = new Map<string, number>();
  private readonly scratch: string;

  constructor(
    private readonly paths: string[],
    private readonly store: FileStore,
  ) {
    this.scratch = store.absolute(`scratch/${this.id}`);
  }

  read(task: Task): Promise<void> {
    return visitInputs(this.paths, {
      ...task,
      object: (file, name) => this.add(file, name),
      skipped: (file) => this.skipped.push(file),
      needSpace: (bytes) => this.store.needSpace(bytes),
      scratch: this.scratch,
      keepUnpacked: true,
      avoid: this.store.root,
    });
  }

  private async add(file: OpenDicomFile, name: string): Promise<void> {
    if (this.names.has(file.path)) return;
    const { catalog } = this;
    const description = describe(file);
    const { study, series, instance } = description;
    const twin = catalog.instance(instance.SOPInstanceUID);
    if (twin?.size === file.size && (await checksumOf(twin.path)) === (await checksumOf(file.path))) return;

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
  }

  /** Refuses a file that has changed, as when one disc is swapped for another with the same names. */
  pathOf(uid: string): string | undefined {
    const instance = this.catalog.instance(uid);
    if (instance && revisionOf(instance.path) !== instance.checksum)
      throw new Error('The file has changed since it was opened. Open it again.');
    return instance?.path;
  }

  toRow(study: StudyRecord): StudyRow {
    const failures = this.skipped.filter(({ lost }) => lost);
    const instances = failures.length > 0 ? this.catalog.instancesOfStudy(study.StudyInstanceUID) : [];
    const folders = new Set(instances.map(({ path }) => dirname(this.names.get(path)!)));
    const lost = failures.filter(({ path, identity }) =>
      identity ? identity.studyUid === study.StudyInstanceUID : folders.has(dirname(path)),
    ).length;
    const fault =
      lost === 0
        ? ''
        : `${lost} ${lost === 1 ? 'file' : 'files'} could not be read, so images may be missing.`;
    return { ...toStudyRow(this.id, study), fault };
  }

  summary(): OpenedSource {
    const { studies, instances } = this.catalog.counts();
    const first = this.paths[0]!;
    const label =
      this.paths.length === 1
        ? basename(first) || first
        : `${basename(first)} and ${this.paths.length - 1} more`;
    return {
      id: this.id,
      label,
      paths: this.paths,
      studyCount: studies,
      instanceCount: instances,
      skipped: this.skipped,
    };
  }

  async importInto(
    running: Import,
    studyUids: readonly string[] | undefined,
    task: Task,
  ): Promise<ImportReport> {
    const paths = studyUids?.flatMap((uid) => this.catalog.instancesOfStudy(uid).map(({ path }) => path)) ?? [
      ...this.names.keys(),
    ];
    for (const [i, path] of paths.entries()) {
      task.signal.throwIfAborted();
      const name = this.names.get(path)!;
      try {
        this.pathOf(this.catalog.instanceAt(path)!.uid);
        using file = await openDicomFile(path);
        await running.addFile(name, file);
      } catch (error) {
        running.skip({ path: name, reason: explain(error), failure: true, lost: true });
      }
      task.progress(i + 1, paths.length);
    }
    running.noteUnreadable(this.skipped);
    return running.finish();
  }

  close(): void {
    this.catalog.db.close();
    rmSync(this.scratch, { recursive: true, force: true });
  }
}
