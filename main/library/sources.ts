import { RequestError } from '#app/base/errors';
import type { OpenedSource } from '#app/contract/library';
import type { CheckedInput } from '#app/contract/requests';
import { LIBRARY } from '#app/contract/studies';
import { STATION } from '#app/contract/users';
import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import type { StudyDetail, StudyRef, StudyRow } from '#app/view/study-row';
import { userOf, type Session } from '../base/session';
import type { Task } from '../base/task';
import type { SeriesOf } from '../codecs/pictures/stack-windows';
import type { Catalog, StudyRecord } from './catalog';
import { heldAt } from './held';
import { OpenedFiles } from './inputs/opened-files';
import type { Library } from './library';
import { seriesInCatalog } from './series-files';

/** Names held objects, for their previews. */
export const HELD = 'held';

export interface Source {
  readonly catalog: Catalog;
  toRow(study: StudyRecord): StudyRow;
}

/** The library and each session's opened files, by the IDs that requests use. */
export class Sources {
  private readonly opened = new Map<
    string,
    { files: OpenedFiles; session: Session; user: string; release(): void }
  >();

  constructor(private readonly library: Library) {}

  files(id: string): OpenedFiles {
    const files = this.opened.get(id)?.files;
    if (!files) throw new RequestError('not-found', 'These files are no longer open. Open them again.');
    return files;
  }

  get(id: string): Source {
    return id === LIBRARY ? this.library : this.files(id);
  }

  /** What the worklist searches. Unlike a source's catalog, it may hold what only a DICOMDIR says. */
  searchable(id: string): Catalog {
    return id === LIBRARY ? this.library.catalog : this.files(id).searchable;
  }

  /** Reads the files that a DICOMDIR lists under these UIDs. Until then the catalog may lack them. */
  async load(id: string, uids: readonly string[], task?: Task): Promise<void> {
    await this.opened.get(id)?.files.load(uids, task);
  }

  /** A study with all of its files read. */
  async detail({ source: id, uid }: StudyRef, task?: Task): Promise<StudyDetail | undefined> {
    await this.load(id, [uid], task);
    this.opened.get(id)?.files.loadRest();
    const source = this.get(id);
    const study = id === LIBRARY ? source.catalog.study(uid) : this.files(id).study(uid);
    return study && { study: source.toRow(study), series: source.catalog.seriesOf(study) };
  }

  /** For a request that may come before its study was asked for, as from a restored film. */
  async fetch(source: string, uid: string): Promise<string> {
    await this.load(source, [uid]);
    return this.pathOf(source, uid);
  }

  studyUidOf(source: string, uid: string): string | undefined {
    return (source === HELD ? heldAt(this.library.catalog, uid) : this.get(source).catalog.instance(uid))
      ?.studyUid;
  }

  pathOf(source: string, uid: string): string {
    const { catalog, store } = this.library;
    const stored =
      source === LIBRARY ? catalog.instance(uid) : source === HELD ? heldAt(catalog, uid) : undefined;
    const path =
      source === LIBRARY || source === HELD
        ? stored && store.absolute(stored.path)
        : this.files(source).pathOf(uid);
    if (!path) throw new RequestError('not-found', 'This image is no longer there.');
    return path;
  }

  /** Whether a page can read the object's whole file for its one frame, and what an opened file must still be. */
  formOf(source: string, uid: string): { whole: boolean; revision: string | undefined } {
    const form = source === HELD ? undefined : this.get(source).catalog.formOf(uid);
    const syntax = form && findTransferSyntax(form.TransferSyntaxUID);
    return {
      whole: !!syntax?.littleEndian && !syntax.deflated && form!.frameCount === 1,
      revision: source === LIBRARY ? undefined : form?.checksum,
    };
  }

  /** For the pictures of a source. A held object is in no series. */
  seriesIn(source: string): SeriesOf | undefined {
    if (source === HELD) return undefined;
    return seriesInCatalog(source, this.get(source).catalog, (uid) => this.pathOf(source, uid));
  }

  async open(
    session: Session,
    paths: string[],
    task: Task,
    { browse, earlier, characterSet }: Omit<CheckedInput<'sources.open'>, 'paths'>,
  ): Promise<OpenedSource> {
    const files: OpenedFiles = new OpenedFiles(
      paths,
      this.library.store,
      () => {
        if (!this.opened.has(files.id)) return;
        session.send({ name: 'studies.changed', payload: { source: files.id, uids: [] } });
        session.send({ name: 'sources.changed', payload: {} });
      },
      earlier?.id,
    );
    try {
      await files.read(task, browse, characterSet);
      session.signal.throwIfAborted();
      if (earlier && (earlier.fingerprint !== files.fingerprint || this.opened.has(earlier.id)))
        throw new RequestError('failed', 'The files have changed since they were opened.');
    } catch (error) {
      files.close();
      throw error;
    }
    const close = (): void => this.close(files.id);
    session.signal.addEventListener('abort', close);
    this.opened.set(files.id, {
      files,
      session,
      user: userOf(session),
      release: () => session.signal.removeEventListener('abort', close),
    });
    session.send({ name: 'sources.changed', payload: {} });
    return files.summary();
  }

  /** A window's session outlasts a sign-in, and the next user does not find what the last one opened. */
  list(session: Session): OpenedSource[] {
    return [...this.opened.values()]
      .filter((one) => one.session === session && [STATION, userOf(session)].includes(one.user))
      .map(({ files }) => files.summary());
  }

  close(id: string): void {
    const source = this.opened.get(id);
    if (!source) return;
    this.opened.delete(id);
    source.release();
    source.files.close();
    source.session.send({ name: 'sources.changed', payload: {} });
  }
}
