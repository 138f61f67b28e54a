import { randomUUID } from 'node:crypto';
import { copyFileSync, createWriteStream, rmSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { RequestError } from '#app/base/errors';
import type { Selection } from '#app/contract/jobs';
import { LIBRARY, PLACEHOLDER } from '#app/contract/studies';
import { formatDate, formatPersonName } from '#app/dicom/format';
import type { Mark } from '#app/objects/identifying';
import { makePrivateFolder } from '#native/files/private';
import { openDicomFile, type OpenDicomFile } from '../base/files/dicom-file';
import { PRIVATE_FILE } from '../base/files/durable';
import { explain } from '../base/files/system-errors';
import type { Task } from '../base/task';
import type { Catalog } from '../library/catalog';
import { describe } from '../library/description';
import { visitInputs } from '../library/inputs/walk';
import { revisionOf } from '../base/files/revision';
import type { OpenedFiles } from '../library/inputs/opened-files';
import type { Library } from '../library/library';
import type { Outgoing } from '../library/outgoing';
import { rowsUnder, type Row } from '../library/rows-under';
import type { Sources } from '../library/sources';
import { outgoingVersion } from '../library/versions';
import type { NewItem, NewJob } from './work';

/** An object as a job remembers it. */
export interface Chosen {
  studyUid: string;
  sopClassUid: string;
  sopInstanceUid: string;
  /** Of a de-identified copy that may still identify. */
  mark?: Mark;
  /** See `Outgoing`. */
  deidentifiedBy?: string;
  /** For one in the library: the file that is to go. See `chooseVersions`. */
  version?: { path: string; checksum: string; transferSyntaxUid: string; refused?: true } | undefined;
  /** For one outside the library. */
  file?: { path: string; transferSyntaxUid: string; revision: string };
}

export interface Gathered extends Pick<NewJob, 'title' | 'studyUids' | 'spool'> {
  items: NewItem<Chosen>[];
}

type Heading = Partial<Record<'PatientName' | 'PatientID' | 'StudyDate' | 'StudyDescription', string>>;

export function titleOf({ PatientName = '', PatientID, StudyDate = '', StudyDescription }: Heading): string {
  const parts = [formatPersonName(PatientName) || PatientID, formatDate(StudyDate), StudyDescription];
  return parts.filter(Boolean).join(' · ') || 'Unnamed study';
}

function labelOf({ SeriesNumber, InstanceNumber, Rows }: Row): string {
  return `Series ${SeriesNumber || '?'}, ${Rows ? 'image' : 'object'} ${InstanceNumber || '?'}`;
}

function chosenRow(row: Row): Chosen {
  const { path, checksum, TransferSyntaxUID: transferSyntaxUid, mark } = row;
  return {
    studyUid: row.StudyInstanceUID,
    sopClassUid: row.SOPClassUID,
    sopInstanceUid: row.SOPInstanceUID,
    ...(mark && { mark }),
    version: { path, checksum, transferSyntaxUid },
  };
}

/** An object of the library as it now is. */
export function chosenNow({ catalog }: Library, uid: string): Chosen | undefined {
  const row = rowsUnder(catalog, uid).find(({ SOPInstanceUID }) => SOPInstanceUID === uid);
  return row && chosenRow(row);
}

export function chosenFile(file: OpenDicomFile): Chosen {
  const { study, instance, mark } = describe(file);
  const { path, transferSyntaxUid } = file;
  return {
    studyUid: study.StudyInstanceUID,
    sopClassUid: instance.SOPClassUID,
    sopInstanceUid: instance.SOPInstanceUID,
    ...(mark && { mark }),
    file: { path, transferSyntaxUid, revision: revisionOf(path) },
  };
}

class Gathering {
  readonly items = new Map<string, NewItem<Chosen>>();
  readonly titles = new Map<string, string>();
  readonly spool: string;

  constructor(private readonly library: Library) {
    this.spool = library.store.absolute(`spool/${randomUUID()}`);
  }

  private add(place: string, label: string, data: Chosen, heading: () => Heading): void {
    const nameless = [data.sopInstanceUid, data.sopClassUid].some(
      (uid) => !uid || uid.startsWith(PLACEHOLDER),
    );
    if (nameless) return this.fail(label, 'It has no SOP class or instance UID.');
    this.items.set(place, { key: data.sopInstanceUid, label, data });
    if (!this.titles.has(data.studyUid)) this.titles.set(data.studyUid, titleOf(heading()));
  }

  private fail(label: string, failure: string): void {
    this.items.set(randomUUID(), { key: label, label, failure });
  }

  private rows(catalog: Catalog, uids: readonly string[], where: string): Row[] {
    return uids.flatMap((uid) => {
      const rows = rowsUnder(catalog, uid);
      if (rows.length === 0) throw new RequestError('not-found', `"${uid}" is not ${where}.`);
      return rows;
    });
  }

  fromLibrary(uids: readonly string[], where: string): void {
    const { catalog } = this.library;
    for (const row of this.rows(catalog, uids, where)) {
      this.add(row.SOPInstanceUID, labelOf(row), chosenRow(row), () => catalog.study(row.StudyInstanceUID)!);
    }
  }

  private addFile(file: OpenDicomFile, label: string): void {
    this.add(file.path, label, chosenFile(file), () => describe(file).study);
  }

  /** What was unpacked from an archive goes when its source is closed, so the job takes a copy, as it does of what is reconciled. */
  async fromOpened(
    files: OpenedFiles,
    { uids, reconciliation }: Extract<Selection, { source: string }>,
    task: Task,
  ): Promise<void> {
    const { store, catalog } = this.library;
    const choice = await files.choose(uids, task);
    const reconciler = reconciliation && files.reconciler(choice, reconciliation, catalog);
    for (const { path, reason } of choice.left) this.fail(path, reason);
    const rows = this.rows(files.catalog, choice.keys, 'among the opened files');
    for (const [i, row] of rows.entries()) {
      task.signal.throwIfAborted();
      try {
        let path = files.pathOf(row.SOPInstanceUID)!;
        using original = reconciler && (await openDicomFile(path));
        const changed = original && reconciler!(original, row.StudyInstanceUID);
        if (changed || path.startsWith(store.absolute('scratch') + sep)) {
          store.needSpace(statSync(path).size);
          makePrivateFolder(this.spool);
          const copy = join(this.spool, String(i));
          if (changed) await pipeline(changed, createWriteStream(copy, { mode: PRIVATE_FILE }));
          else copyFileSync(path, copy);
          path = copy;
        }
        using file = await openDicomFile(path);
        this.addFile(file, labelOf(row));
      } catch (error) {
        this.fail(labelOf(row), explain(error));
      }
      task.progress(i + 1, rows.length);
    }
  }

  fromPaths(paths: readonly string[], task: Task): Promise<void> {
    const { store } = this.library;
    return visitInputs(paths, {
      ...task,
      object: (file, name) => this.addFile(file, name),
      skipped: ({ path, reason, failure }) => failure && this.fail(path, reason),
      needSpace: (bytes) => store.needSpace(bytes),
      scratch: this.spool,
      keepUnpacked: true,
      avoid: store.root,
    });
  }
}

/** Turns a selection into a job's items. A file that cannot be read becomes an item that has already failed. */
export async function gather(
  { library, sources }: { library: Library; sources: Sources },
  selection: Selection,
  task: Task,
): Promise<Gathered> {
  const gathering = new Gathering(library);
  if ('paths' in selection || selection.source === LIBRARY)
    await library.observer.recall?.(selection.uids, task.signal);
  try {
    if ('paths' in selection) {
      gathering.fromLibrary(selection.uids, 'a file, a folder or a UID in the library');
      await gathering.fromPaths(selection.paths, task);
    } else if (selection.source !== LIBRARY)
      await gathering.fromOpened(sources.files(selection.source), selection, task);
    else if (selection.reconciliation)
      throw new RequestError('usage', 'Only opened files can be reconciled.');
    else gathering.fromLibrary(selection.uids, 'in the library');
    const items = [...gathering.items.values()];
    const [title, ...others] = gathering.titles.values();
    if (!title) {
      const why = items[0] ? ` ${items[0].label}: ${items[0].failure}` : '';
      throw new RequestError('failed', `There is no DICOM object in what was chosen.${why}`);
    }
    return {
      items,
      title:
        others.length > 0
          ? `${title}, and ${others.length} more ${others.length > 1 ? 'studies' : 'study'}`
          : title,
      studyUids: [...gathering.titles.keys()],
      spool: gathering.spool,
    };
  } catch (error) {
    rmSync(gathering.spool, { recursive: true, force: true });
    throw error;
  }
}

/** Where a chosen object is now. Throws if it is gone, or is no longer what was chosen. */
export function locate(
  { store }: Library,
  { sopClassUid, sopInstanceUid, file, version, deidentifiedBy }: Chosen,
): Outgoing {
  if (file) {
    if (revisionOf(file.path) !== file.revision) throw new Error('The file has changed since it was chosen.');
    return {
      sopClassUid,
      sopInstanceUid,
      transferSyntaxUid: file.transferSyntaxUid,
      path: file.path,
      deidentifiedBy,
    };
  }
  if (!version) throw new Error('It is no longer in the library.');
  const { path, transferSyntaxUid } = version;
  return outgoingVersion(store, { sopClassUid, sopInstanceUid, transferSyntaxUid }, path);
}
