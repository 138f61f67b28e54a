import type { StudyRecord } from '../library/catalog';

export interface StudyEvent {
  /** `complete` comes again whenever a study has gained objects and gone quiet. A purge is no deletion. */
  kind: 'new' | 'complete' | 'read' | 'deleted';
  studyUid: string;
  /** For a deleted study, as it last was. */
  study: StudyRecord;
}

export interface WatchContext {
  study(uid: string): StudyRecord | undefined;
  quietSeconds(): number;
  failed(error: unknown): void;
}

/** Tells of the milestones of studies. Nothing here outlasts the process: what must is owed in the rule records. */
export class StudyWatch {
  private readonly watchers = new Set<(event: StudyEvent) => unknown>();
  private readonly growing = new Map<string, NodeJS.Timeout>();

  constructor(private readonly context: WatchContext) {}

  watch(watcher: (event: StudyEvent) => unknown): Disposable {
    this.watchers.add(watcher);
    return { [Symbol.dispose]: () => this.watchers.delete(watcher) };
  }

  /** Watchers run apart from the caller, which may hold the library's lock. */
  tell(kind: StudyEvent['kind'], studyUid: string, study = this.context.study(studyUid)): void {
    if (!study) return;
    for (const watcher of this.watchers)
      Promise.resolve({ kind, studyUid, study })
        .then(watcher)
        .catch((error: unknown) => this.context.failed(error));
  }

  objectStored(studyUid: string): void {
    if (this.watchers.size === 0) return;
    const timer = this.growing.get(studyUid);
    if (timer) return void timer.refresh();
    const complete = (): void => {
      this.growing.delete(studyUid);
      this.tell('complete', studyUid);
    };
    this.growing.set(studyUid, setTimeout(complete, this.context.quietSeconds() * 1000).unref());
    const study = this.context.study(studyUid);
    if (study?.NumberOfStudyRelatedInstances === 1) this.tell('new', studyUid, study);
  }

  close(): void {
    for (const timer of this.growing.values()) clearTimeout(timer);
    this.watchers.clear();
  }
}
