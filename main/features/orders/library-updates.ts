import { Mutex } from 'async-mutex';
import type { Caller } from '#app/contract/users';
import { counted } from '#app/base/counted';
import { explain } from '../../base/files/system-errors';
import { authorshipOf } from '../../core/authorship';
import type { Database } from '../../library/database';
import type { CorrectionsFeature } from '../corrections';
import type { OrdersCore } from './context';
import { fileResult, type Filing } from './file-result';
import type { MessageLog } from './message-log';
import { prospectsAfter } from './prospects';
import { editsOf, planned, type Correcting } from './study-edits';

/** What a message asks of the library. It is stored with the message, and can be done again after a crash. */
export type LibraryUpdate = Correcting | Filing;

/** A day, at one try a minute. Until then an update keeps those behind it waiting. */
export const MOST_TRIES = 1440;

/** `failed` counts its tries. */
type Row = { id: number; message: number; failed: number; json: string };

export class LibraryUpdates {
  private readonly turns = new Mutex();
  private stopped = false;

  constructor(
    private readonly core: OrdersCore & { corrector: Pick<CorrectionsFeature, 'correct'> },
    private readonly db: Database,
    private readonly log: MessageLog,
  ) {}

  /** Call this within the message's transaction. */
  add(message: number, update: LibraryUpdate, file?: Uint8Array): void {
    this.db.insert('library_updates', {
      message,
      failed: 0,
      json: JSON.stringify(update),
      file: file ?? null,
    });
  }

  /** Does what waits, each patient's in order. What has failed before is tried only with `again`. It never rejects. */
  run(again: boolean): Promise<void> {
    const work = async (): Promise<void> => {
      await this.core.library.ready;
      const blocked = new Set<string | undefined>();
      for (const row of this.stopped
        ? []
        : this.db.all<Row>('SELECT id, message, failed, json FROM library_updates ORDER BY id')) {
        if (this.stopped) return;
        const update = JSON.parse(row.json) as LibraryUpdate;
        const ids = [update.from, update.kind === 'correct' ? update.values : update.from].map(
          (one) => one.PatientID,
        );
        const waits = ids.some((id) => blocked.has(id)) || (row.failed && !again);
        if (waits || !(await this.attempt(row, update))) for (const id of ids) blocked.add(id);
      }
    };
    return this.turns.runExclusive(work).catch((error: unknown) => this.core.notify('HL7', explain(error)));
  }

  /** Returns whether it is over: done, or given up. */
  private async attempt({ id, message, failed }: Row, update: LibraryUpdate): Promise<boolean> {
    const caller: Caller = { via: 'rule', user: this.log.nameOf(message) };
    try {
      const outcome = await (update.kind === 'file'
        ? this.file(id, message, update, caller)
        : this.correct(id, message, update, caller));
      this.db.transaction(() => {
        this.db.run('DELETE FROM library_updates WHERE id = ?', id);
        this.log.amend(message, 'outcome', outcome);
      });
      return true;
    } catch (error) {
      if (this.stopped) return false;
      const what =
        update.kind === 'file' ? 'The report could not be filed' : 'Stored studies could not be corrected';
      const prospects = prospectsAfter(error);
      if (prospects === 'none' || (prospects === 'unknown' && failed + 1 >= MOST_TRIES)) {
        this.db.transaction(() => {
          this.db.run('DELETE FROM library_updates WHERE id = ?', id);
          this.log.warn(message, `${what}, and it is not tried again. ${explain(error)}`);
        });
        return true;
      }
      if (!failed) this.log.warn(message, `${what}. It is tried again each minute. ${explain(error)}`);
      if (!failed || prospects === 'unknown')
        this.db.run('UPDATE library_updates SET failed = failed + 1 WHERE id = ?', id);
      return false;
    }
  }

  private async file(id: number, message: number, update: Filing, caller: Caller): Promise<string> {
    const { core } = this;
    const { file } = this.db.get<{ file: Uint8Array | null }>(
      'SELECT file FROM library_updates WHERE id = ?',
      id,
    )!;
    const warning = await fileResult(
      core.library,
      update,
      file ?? undefined,
      authorshipOf(core, caller.user),
    );
    this.log.warn(message, warning);
    if (warning) return '';
    const { studyUid, uid } = update.result.identity;
    const { origins } = core.library.state;
    origins.made(studyUid, uid);
    core.studyChanged(studyUid);
    core.audit.record(caller, 'added', 'Filed a report', [studyUid]);
    return 'Filed it with its study.';
  }

  private async correct(id: number, message: number, given: Correcting, caller: Caller): Promise<string> {
    const { library, corrector } = this.core;
    const { studyUids } = given;
    const { plan: update, warning } = studyUids
      ? { plan: { ...given, studyUids }, warning: '' }
      : planned(library.catalog, given);
    this.log.warn(message, warning);
    if (update.studyUids.length === 0) return '';
    this.db.durably(() =>
      this.db.run('UPDATE library_updates SET json = ? WHERE id = ?', JSON.stringify(update), id),
    );
    const errors: unknown[] = [];
    for (const studyUid of update.studyUids) {
      if (this.stopped) throw new Error('Viewbox is closing.');
      // Meanwhile it may have been deleted, or given to another patient.
      const study = library.catalog.study(studyUid);
      const values = study && study.PatientID === update.from.PatientID ? editsOf(study, update) : {};
      if (Object.keys(values).length === 0) continue;
      const why = update.event === 'A40' ? 'Patient merge' : 'Patient update';
      await corrector
        .correct({ changes: { kind: 'study', studyUid, values, alone: true }, why }, caller)
        .catch((error: unknown) => errors.push(error));
    }
    // One study that can never be corrected must not cost the others their correction.
    if (errors.length > 0) throw errors.find((error) => prospectsAfter(error) !== 'none') ?? errors[0];
    return `Corrected ${counted(update.studyUids.length, 'stored study', 'stored studies')}.`;
  }

  stop(): Promise<void> {
    this.stopped = true;
    return this.turns.runExclusive(() => undefined);
  }
}
