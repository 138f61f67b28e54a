import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Mutex } from 'async-mutex';
import type { Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { explain } from '#main/base/files/system-errors';
import type { Association } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { encodingOf } from '#main/dimse/identifier';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import type { OwedReport } from '#main/library/commitments-given';
import { associate } from '#main/network/nodes/associate';
import { isTransient, PeerError } from '../../dimse/peer-error';
import type { ServedLibrary } from '../service-context';
import { STORAGE_COMMITMENT, STORAGE_COMMITMENT_INSTANCE } from './protocol';
import { judge, type Verdict } from './verdict';

/** A report is retried for a week. By then its caller has long asked again, or given up. */
const GIVE_UP_SECONDS = 7 * 86_400;

export interface ReporterContext {
  library: ServedLibrary;
  settings(): Settings;
  notify(subject: string, message: string): void;
}

/** A peer that leaves out role negotiation is tolerated, so the context's roles are not looked at. */
async function reportOn(association: Association, { type, information }: Verdict): Promise<void> {
  const context = association.terms.contexts.find((one) => one.abstractSyntax === STORAGE_COMMITMENT);
  if (!context) throw new PeerError('It does not accept storage commitment reports.', false);
  const { status } = await association.request(
    context,
    {
      CommandField: CommandField['N-EVENT-REPORT'],
      AffectedSOPClassUID: STORAGE_COMMITMENT,
      AffectedSOPInstanceUID: STORAGE_COMMITMENT_INSTANCE,
      EventTypeID: type,
    },
    encodeDataSet(information, encodingOf(context.transferSyntax)),
  );
  if (status === Status.Success) return;
  const code = status.toString(16).toUpperCase().padStart(4, '0');
  throw new PeerError(`It answered the report with status ${code}.`, true);
}

/** Delivers the reports that this station owes, one at a time to each caller. */
export class Reporter {
  private readonly running = new Map<number, Promise<void>>();
  private readonly turns = new Map<string, Mutex>();
  private readonly stopping = new AbortController();
  private resumed = false;

  constructor(private readonly context: ReporterContext) {
    setMaxListeners(0, this.stopping.signal);
  }

  get backlog(): number {
    return this.running.size;
  }

  /** Takes up what an earlier run left undelivered. */
  resume(): void {
    if (this.resumed || this.stopping.signal.aborted) return;
    this.resumed = true;
    for (const report of this.context.library.state.commitmentsGiven.owed()) this.deliver(report);
  }

  /** Tries `open` first, if given, and otherwise calls the node. */
  deliver(report: OwedReport, open?: Association): void {
    const { signal } = this.stopping;
    if (signal.aborted || this.running.has(report.id)) return;
    const run = this.persist(report, open).catch((error: unknown) => {
      if (!signal.aborted) this.tell(report, error);
    });
    this.running.set(
      report.id,
      run.finally(() => this.running.delete(report.id)),
    );
  }

  /** What is undelivered stays on record. */
  async close(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running.values());
  }

  private async persist(report: OwedReport, open: Association | undefined): Promise<void> {
    const { signal } = this.stopping;
    const { commitmentsGiven } = this.context.library.state;
    const turn = this.turns.get(report.node) ?? new Mutex();
    this.turns.set(report.node, turn);
    for (; ; open = undefined) {
      // The clock may have been set back since.
      const wait = Math.min(report.dueAt - Date.now(), this.delayFor(report));
      if (wait > 0) await sleep(wait, undefined, { signal });
      try {
        await turn.runExclusive(() => this.attempt(report, open));
        break;
      } catch (error) {
        signal.throwIfAborted();
        const { sendAttempts = 0, retryDelay = Infinity } = this.nodeOf(report) ?? {};
        const attempts = ++report.attempts;
        const isLast =
          !isTransient(error) || attempts >= Math.max(sendAttempts, GIVE_UP_SECONDS / retryDelay);
        if (isLast || attempts === sendAttempts) this.tell(report, error, !isLast);
        if (isLast) break;
        report.dueAt = Date.now() + this.delayFor(report);
        commitmentsGiven.postpone(report);
      }
    }
    commitmentsGiven.settle(report);
  }

  /** Judged afresh each time, so that a late report is still true. */
  private async attempt(report: OwedReport, open: Association | undefined): Promise<void> {
    const { signal } = this.stopping;
    const settings = this.context.settings();
    const verdict = await judge(this.context.library, settings, report, signal);
    const node = this.nodeOf(report);
    try {
      if (open) return await this.whileRunning(open, () => reportOn(open, verdict));
    } catch (error) {
      if (!node) throw error;
    }
    if (!node) throw new PeerError('It is not a known node, so it cannot be called.', false);
    const association = await associate(
      {
        node,
        settings,
        ownTitle: report.ownTitle,
        secret: '',
        notify: (...notice) => this.context.notify(...notice),
      },
      {
        purpose: 'commit',
        proposals: [
          {
            abstractSyntax: STORAGE_COMMITMENT,
            transferSyntaxes: UNCOMPRESSED,
            roles: { scu: false, scp: true },
          },
        ],
        signal,
      },
    );
    await this.whileRunning(association, () =>
      reportOn(association, verdict).finally(() => association.release()),
    );
  }

  private async whileRunning(association: Association, work: () => Promise<void>): Promise<void> {
    const { signal } = this.stopping;
    const abort = (): void => association.abort('it is closing');
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    await work().finally(() => signal.removeEventListener('abort', abort));
  }

  private nodeOf(report: OwedReport): Node | undefined {
    return this.context
      .settings()
      .nodes.known.find(({ id, protocol }) => id === report.node && protocol === 'dimse');
  }

  private delayFor(report: OwedReport): number {
    return (this.nodeOf(report)?.retryDelay ?? 0) * 1000;
  }

  private tell({ aeTitle, transactionUid }: OwedReport, error: unknown, isStillOwed = false): void {
    this.context.notify(
      `Commitment report to ${aeTitle} not delivered`,
      `Transaction ${transactionUid}: ${explain(error)}${isStillOwed ? ' It is tried again.' : ''}`,
    );
  }
}
