import { hasEnded, type Job } from '#app/contract/jobs';
import { counted } from '#app/base/counted';
import { explain } from '../base/files/system-errors';
import { AssociationError } from '../dimse/ending';
import { isTransient } from '../dimse/peer-error';
import type { Change, JobInternals, JobStore } from './job-store';
import type { Runner, Terms, Work } from './work';

/** An owed job that is refused pauses longer each time, up to this many of its usual pauses. */
const MAX_PAUSES = 60;

/** The reasons for which an attempt is stopped. */
export const STOPPING = new Error('Viewbox is closing.');
export const CANCELLED = new Error('It was cancelled.');

export interface AttemptContext {
  store: JobStore;
  runner: Runner;
  update(change: Change): void;
  itemSettled(): void;
  nodeUnreachable(): void;
}

/** One run of a job's runner, and what its outcome means for the job. */
export class Attempt {
  readonly stop = new AbortController();
  /** What the job shows only during this attempt. */
  underWay = 0;
  awaitsDisc = false;
  private readonly number: number;
  private readonly allowed: number;
  private hasSettledAny = false;
  private hasAdvanced = false;

  /** Marks the job as running. `job` is as it was before that. */
  constructor(
    private readonly context: AttemptContext,
    private readonly job: Job,
    private readonly internals: JobInternals,
    private readonly terms: Terms,
  ) {
    const { db } = context.store;
    if (job.state === 'failed') db.transaction(() => context.store.reopen(job.id));
    this.number = job.attempt + 1;
    this.allowed = internals.once ? this.number : Math.max(terms.attempts, this.number);
    context.update({
      state: 'running',
      attempt: this.number,
      attempts: this.allowed,
      nextAt: 0,
      message: '',
    });
  }

  /** Resolves with the change that the queue must record. */
  async run(): Promise<Change> {
    const { runner } = this.context;
    const ending = await Promise.resolve()
      .then(async () => this.afterFinishing(await runner.run(this.work())))
      .catch((error: unknown) => this.afterFailure(error));
    this.underWay = 0;
    this.awaitsDisc = false;
    return this.job.owed ? this.keepOwing(ending) : ending;
  }

  private work(): Work {
    const { context } = this;
    const { store } = context;
    const { id } = this.job;
    return {
      plan: this.internals.plan,
      signal: this.stop.signal,
      isLast: this.number >= this.allowed,
      items: () => store.items(id),
      settle: (item, state, message = '', code) => {
        store.settle(id, item, state, message, code);
        this.hasSettledAny = true;
        context.itemSettled();
      },
      save: (items) => store.save(id, items),
      markUnanswered: async (item) => {
        store.settle(id, item, 'unanswered', '');
        await store.db.sync();
      },
      report: ({ underWay = this.underWay, awaiting, ...progress }) => {
        if (awaiting || progress.message !== undefined) this.awaitsDisc = !!awaiting;
        this.underWay = underWay;
        context.update(progress);
      },
      advanced: () => void (this.hasAdvanced = true),
    };
  }

  private current(): Job {
    return this.context.store.get(this.job.id)!;
  }

  /** How many attempts count as spent. One that made progress counts as the first. */
  private spent(): number {
    return this.hasAdvanced || (this.hasSettledAny && this.current().done > this.job.done) ? 1 : this.number;
  }

  private timeAfter(pauses: number): number {
    return Date.now() + Math.round(this.terms.retrySeconds * 1000 * pauses);
  }

  /** A runner that has finished leaves the outcome to the job's items. */
  private afterFinishing(warning: string): Change {
    const { store, runner } = this.context;
    const { id, total, failed, warned } = this.current();
    const lost = runner.lostItems ? total - store.itemCount(id) : 0;
    // Clearing the name makes the rules see the route's job as lost, and queue it again.
    if (lost > 0) return { state: 'failed', message: runner.lostItems!(lost), owed: 0, name: '', nextAt: 0 };
    const [first] = store.problems(id, 1);
    if (!first) return { state: 'done', message: warning };
    const count = first.state === 'failed' ? failed : warned;
    const what = `${count} of ${counted(total, runner.labels.unit)}`;
    const summary = `${what} ${first.state === 'failed' ? 'failed' : 'drew a warning'}. ${count > 1 ? 'The first: ' : ''}${first.message}`;
    return { state: first.state === 'failed' ? 'failed' : 'done', message: `${summary} ${warning}`.trim() };
  }

  private afterFailure(error: unknown): Change {
    const { signal } = this.stop;
    const { attempts } = this.terms;
    if (signal.reason === STOPPING) return { state: 'queued', attempt: this.job.attempt, message: '' };
    if (signal.aborted) return { state: 'cancelled', message: '' };
    const message = explain(error);
    if (!isTransient(error)) return { state: 'failed', message };
    if (error instanceof AssociationError && error.ending.kind === 'unreachable')
      this.context.nodeUnreachable();
    if (this.internals.once || this.spent() >= attempts)
      return { state: 'failed', message, ...(this.job.owed && { nextAt: this.timeAfter(1) }) };
    return { state: 'waiting', attempt: this.spent(), attempts, nextAt: this.timeAfter(1), message };
  }

  /** An owed job that fails is given a time for another try. */
  private keepOwing(change: Change): Change {
    if (!change.state || !hasEnded({ state: change.state })) return change;
    const { done, total } = this.current();
    if (done === total) return { ...change, owed: 0 };
    if (change.state !== 'failed') return change;
    const attempt = this.spent();
    return { attempt, nextAt: this.timeAfter(Math.min(attempt, MAX_PAUSES)), once: 0, ...change };
  }
}
