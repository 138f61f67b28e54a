import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { Events } from '#app/contract/events';
import {
  hasEnded,
  UNKNOWN_KIND,
  type Job,
  type JobKind,
  type JobLabels,
  type JobProblem,
} from '#app/contract/jobs';
import { explain } from '../base/files/system-errors';
import { Pauses } from '../base/pauses';
import { Attempt, CANCELLED, STOPPING, type AttemptContext } from './attempt';
import type { Change, JobInternals, JobStore } from './job-store';
import { Schedule } from './schedule';
import type { NewJob, Runner, Subject, Terms } from './work';

export const MAX_FINISHED_KEPT = 1000;
/** Limits the restarts of a job that may itself be the cause of the crashes. */
export const MAX_CRASHES = 10;
const EVENT_INTERVAL_MS = 200;
/** How soon the queue tries again when it cannot write its own records, as on a full disk. */
const STUCK_MS = 5000;
/** A salvaged database may have lost a job that others wait for, so all are looked at again this often. */
const REVIEW_MS = 60_000;

/** For a stored job whose feature is not in this program. It fails, and can be removed. */
const noRunner = (): never => {
  throw new Error('This Viewbox cannot run a job of this kind.');
};
const UNKNOWN_RUNNER: Runner = { labels: UNKNOWN_KIND, terms: noRunner, run: noRunner };

export interface QueueContext {
  store: JobStore;
  runners: Record<JobKind, Runner>;
  spoolFolder: string;
  changed(event: Events['jobs.changed']): void;
  failed(job: Job): void;
}

interface Running {
  attempt: Attempt;
  lane: string;
  over: Promise<void>;
  /** How it ended, while that could not be written. */
  unrecorded?: Change;
}

const startsByItself = ({ state, owed, nextAt }: Job): boolean =>
  state === 'queued' || state === 'waiting' || (state === 'failed' && !!owed && nextAt > 0);
const isOwedRetry = ({ owed, state }: Job): boolean => !!owed && state !== 'queued';

/** Runs the jobs in the store: in lanes, with retries, and taking up what an earlier process left. */
export class JobQueue {
  private readonly store: JobStore;
  private readonly running = new Map<number, Running>();
  private readonly waiters = new Map<number, Set<(job: Job | undefined) => void>>();
  /** While there is one, every job runs. Otherwise only those that someone waits for. */
  private readonly runAllUntil = new Set<AbortSignal>();
  private readonly pauses = new Pauses<number>();
  /** Of lanes whose node is out of reach, so that a backlog of owed jobs makes one call and not thousands. */
  private readonly lanePauses = new Pauses<string>();
  /** Owed jobs whose failure has been told of. */
  private readonly told = new Set<number>();
  private readonly due = new Set<number>();
  private eventTimer: NodeJS.Timeout | undefined;
  private readonly schedule = new Schedule((id) => {
    this.changed.add(id);
    // Many pauses may end together.
    this.nextPass ??= setImmediate(() => this.advance());
  });
  /** Jobs whose place in the schedule must be found anew. */
  private readonly changed = new Set<number>();
  private reviewAt = 0;
  private nextPass: NodeJS.Immediate | undefined;
  private wakeTimer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly context: QueueContext) {
    this.store = context.store;
    const spools = this.store.spools();
    for (const name of readdirSync(context.spoolFolder)) if (!spools.has(name)) this.removeSpool(name);
    this.wake();
  }

  runnerOf(kind: JobKind): Runner {
    return this.context.runners[kind] ?? UNKNOWN_RUNNER;
  }

  kinds(): Record<JobKind, JobLabels> {
    return Object.fromEntries(
      Object.entries(this.context.runners).map(([kind, { labels }]) => [kind, labels]),
    );
  }

  add(jobs: readonly NewJob[], once: boolean): Job[] {
    return this.enqueue(jobs, once, 'durably');
  }

  /** As `add`, but other requests are answered while the disk works. */
  async submit(job: Omit<NewJob, 'name'>, once: boolean): Promise<Job> {
    const added = this.enqueue([job], once, 'transaction')[0]!;
    try {
      await this.store.db.sync();
    } catch (error) {
      await this.cancel([added.id]);
      throw error;
    }
    return added;
  }

  private enqueue(jobs: readonly NewJob[], once: boolean, commit: 'durably' | 'transaction'): Job[] {
    const ids = this.store.db[commit](() => {
      for (const id of this.store.surplus(MAX_FINISHED_KEPT)) this.forget(id);
      return jobs.map((job) => {
        const same = job.name === undefined ? undefined : this.store.unendedNamed(job.name);
        // Adding a job again ends its pause between two attempts.
        if (same && this.store.get(same)!.state === 'waiting') this.store.update(same, { nextAt: 0 });
        const { attempts } = this.runnerOf(job.kind).terms(job.plan);
        return same ?? this.store.add(job, once ? 1 : attempts, once);
      });
    });
    for (const id of ids) {
      this.announce(id);
      this.changed.add(id);
    }
    this.advance();
    return ids.map((id) => this.get(id));
  }

  get(id: number): Job {
    const job = this.store.get(id);
    if (!job) throw new RequestError('not-found', `There is no job ${id}.`);
    return this.live(job);
  }

  list(): Job[] {
    return this.store.all().map((job) => this.live(job));
  }

  ofStudy(studyUid: string): Job[] {
    return this.store.ofStudy(studyUid).map((job) => this.live(job));
  }

  /** Adds what is not kept past an attempt. */
  private live(job: Job): Job {
    const { underWay, awaitsDisc } = this.running.get(job.id)?.attempt ?? {};
    const isPaused = job.nextAt > 0 && this.pauses.has(job.id);
    return {
      ...job,
      ...(underWay && { underWay }),
      ...(awaitsDisc && { awaiting: 'disc' }),
      ...(isPaused && { nextAt: Math.round(Date.now() + this.pauses.left(job.id)) }),
    };
  }

  planOf(id: number): unknown {
    return this.store.internals(this.get(id).id).plan;
  }

  subjectsOf(id: number): Subject[] {
    const { kind, studyUids } = this.get(id);
    return this.runnerOf(kind).subjects?.(this.planOf(id)) ?? studyUids.map((studyUid) => ({ studyUid }));
  }

  /** Whether any job of each name is still owed. */
  owedByName(): Map<string, boolean> {
    return this.store.owedByName();
  }

  problems(id: number): JobProblem[] {
    return this.store.problems(this.get(id).id);
  }

  keepRunning(until: AbortSignal): void {
    if (until.aborted || this.runAllUntil.has(until)) return;
    this.runAllUntil.add(until);
    until.addEventListener('abort', () => this.runAllUntil.delete(until));
    this.wake();
  }

  async wait(id: number, signal: AbortSignal): Promise<Job> {
    const job = this.get(id);
    if (hasEnded(job)) return job;
    signal.throwIfAborted();
    if (this.closed) throw new RequestError('disconnected', STOPPING.message);
    const { promise, resolve } = Promise.withResolvers<Job | undefined>();
    const waiters = this.waiters.get(id) ?? new Set();
    const leave = (): void => resolve(undefined);
    this.waiters.set(id, waiters.add(resolve));
    signal.addEventListener('abort', leave);
    this.changed.add(id);
    this.advance();
    const ended = await promise;
    signal.removeEventListener('abort', leave);
    if (waiters.delete(resolve) && waiters.size === 0) this.waiters.delete(id);
    if (!ended) throw new RequestError('disconnected', STOPPING.message);
    return ended;
  }

  async cancel(ids: readonly number[]): Promise<void> {
    const unended = ids.map((id) => this.get(id)).filter((job) => !hasEnded(job));
    const attempts = unended.map(({ id }) => {
      const { attempt, over } = this.running.get(id) ?? {};
      if (attempt) attempt.stop.abort(CANCELLED);
      else {
        this.update(id, { state: 'cancelled', nextAt: 0, message: '' });
        this.abandon(id);
      }
      return over ?? Promise.resolve();
    });
    await Promise.all(attempts);
    this.advance();
  }

  /** Ends owed jobs for good. The caller must record that in the audit trail. */
  async waive(ids: readonly number[], message: string): Promise<void> {
    this.store.db.durably(() => ids.forEach((id) => this.update(id, { owed: 0 })));
    await this.cancel(ids);
    for (const id of ids)
      if ((this.store.get(id)?.state ?? 'done') !== 'done')
        this.update(id, { state: 'cancelled', nextAt: 0, message });
    this.advance();
  }

  retry(ids: readonly number[], once: boolean, done: readonly string[] = []): void {
    const jobs = ids.map((id) => this.get(id)).filter(({ state }) => state !== 'running');
    this.store.db.durably(() => {
      for (const { id } of jobs) {
        for (const item of done.length > 0 ? this.store.items(id) : [])
          if (item.state === 'failed' && done.includes(item.key)) this.store.settle(id, item, 'done', '');
        this.store.reopen(id);
        this.told.delete(id);
        this.update(id, {
          state: 'queued',
          attempt: 0,
          nextAt: 0,
          message: '',
          once: Number(once),
          crashes: 0,
        });
      }
    });
    this.advance();
  }

  remove(ids: readonly number[]): void {
    const ended = ids.map((id) => this.get(id)).filter(hasEnded);
    for (const { id, state } of ended) if (state === 'failed') this.abandon(id);
    this.store.db.transaction(() => ended.forEach(({ id }) => this.forget(id)));
    this.advance();
  }

  /** Looks at every job again. Call it when the settings change. */
  wake(): void {
    this.reviewAt = 0;
    this.advance();
  }

  /** Starts what can start. */
  private advance(): void {
    clearTimeout(this.wakeTimer);
    clearImmediate(this.nextPass);
    this.nextPass = undefined;
    if (this.closed) return;
    let next: number;
    try {
      this.recover();
      if (performance.now() >= this.reviewAt) {
        for (const id of this.store.toStart()) this.changed.add(id);
        this.reviewAt = performance.now() + REVIEW_MS;
      }
      next = Math.min(this.fillLanes(), this.reviewAt - performance.now());
    } catch {
      [this.reviewAt, next] = [0, STUCK_MS];
    }
    this.wakeTimer = setTimeout(() => this.advance(), Math.ceil(next)).unref();
  }

  /** Records the ends that could not be written before, and requeues the jobs of a process that died. */
  private recover(): void {
    for (const [id, { unrecorded }] of this.running) {
      if (!unrecorded) continue;
      this.update(id, unrecorded);
      this.running.delete(id);
    }
    for (const { id, attempt } of this.store.inState('running')) {
      if (this.running.has(id)) continue;
      const crashes = this.store.internals(id).crashes + 1;
      this.update(
        id,
        crashes < MAX_CRASHES
          ? { state: 'queued', attempt: attempt - 1, crashes, message: '' }
          : {
              state: 'failed',
              message: `Viewbox stopped ${crashes} times during this job, which got no further.`,
            },
      );
    }
  }

  /** A pause that an earlier process began is taken up by its own length, since the clock may have been set back. */
  private pauseLeft({ id, nextAt, updatedAt }: Job): number {
    if (nextAt === 0) return 0;
    if (!this.pauses.has(id)) this.pauses.begin(id, nextAt - Math.max(updatedAt, Date.now()));
    return this.pauses.left(id);
  }

  /** Returns in how many milliseconds to look again, even if nothing else happens. */
  private fillLanes(): number {
    pass: for (;;) {
      for (const id of this.changed) {
        this.changed.delete(id);
        this.place(id);
      }
      let next = Infinity;
      for (const id of this.schedule.heads()) {
        // What it must wait for may have changed since it was lined up.
        const ready = this.place(id);
        if (!ready?.hasKeptPlace) continue pass;
        const { job, internals, terms } = ready;
        const lanePause = isOwedRetry(job) ? this.lanePauses.left(terms.lane) : 0;
        if (lanePause > 0) next = Math.min(next, lanePause);
        else if ([...this.running.values()].filter(({ lane }) => lane === terms.lane).length < terms.width) {
          this.schedule.tookTurn(id);
          this.start(job, internals, terms);
          continue pass;
        }
      }
      return next;
    }
  }

  /** Tells the schedule what a job waits for. Returns something only if that is its turn. */
  private place(
    id: number,
  ): { job: Job; internals: JobInternals; terms: Terms; hasKeptPlace: boolean } | void {
    const job = this.store.get(id);
    if (!job || !startsByItself(job) || (this.runAllUntil.size === 0 && !this.waiters.has(id)))
      return this.schedule.remove(id);
    const pause = this.pauseLeft(job);
    if (pause > 0) return this.schedule.pause(id, pause);
    const leader = this.store.unendedBefore(id);
    if (leader) return this.schedule.follow(id, leader);
    const failed = this.store.failedBefore(id);
    if (failed) {
      const message = `It must follow job ${failed}, which failed.${job.owed ? '' : ' Retry that one, and then this.'}`;
      if (job.state !== 'failed')
        this.update(id, { state: 'failed', nextAt: job.owed ? Date.now() : 0, message });
      return this.schedule.follow(id, failed);
    }
    const internals = this.store.internals(id);
    let terms: Terms;
    try {
      terms = this.runnerOf(job.kind).terms(internals.plan);
    } catch (error) {
      this.update(id, { state: 'failed', nextAt: 0, message: explain(error) });
      return this.schedule.remove(id);
    }
    // Rows take turns, so that neither one node's backlog nor the repeats of old jobs keep a new job waiting.
    const row = JSON.stringify([job.peer, job.state === 'queued', isOwedRetry(job)]);
    const hasKeptPlace = this.schedule.isIn(id, terms.lane, row);
    this.schedule.lineUp(id, terms.lane, row);
    return { job, internals, terms, hasKeptPlace };
  }

  private start(job: Job, internals: JobInternals, terms: Terms): void {
    const { id } = job;
    const context: AttemptContext = {
      store: this.store,
      runner: this.runnerOf(job.kind),
      update: (change) => this.update(id, change),
      itemSettled: () => this.announce(id),
      nodeUnreachable: () => this.lanePauses.begin(terms.lane, terms.retrySeconds * 1000),
    };
    const attempt = new Attempt(context, job, internals, terms);
    const record = (change: Change): void => {
      if (change.state === 'done') this.lanePauses.end(terms.lane);
      this.running.get(id)!.unrecorded = change;
      if (this.closed) this.update(id, change);
      this.advance();
    };
    const over = attempt.run().then(record);
    this.running.set(id, { attempt, lane: terms.lane, over: over.catch(() => undefined) });
  }

  private update(id: number, change: Change): void {
    this.store.update(id, change);
    if (change.nextAt) this.pauses.begin(id, change.nextAt - Date.now());
    else if (change.nextAt === 0) this.pauses.end(id);
    this.announce(id);
    if (change.state) this.changed.add(id);
    if (!change.state || !hasEnded({ state: change.state })) return;
    this.releaseFollowers(id);
    const job = this.get(id);
    if (job.state === 'done') this.removeSpool(this.store.internals(id).spool);
    if (job.state === 'failed' && !this.told.has(id)) this.context.failed(job);
    if (job.owed) this.told.add(id);
    else this.told.delete(id);
    for (const resolve of this.waiters.get(id) ?? []) resolve(job);
  }

  private releaseFollowers(leader: number): void {
    for (const id of this.schedule.followersOf(leader)) this.changed.add(id);
  }

  private abandon(id: number): void {
    const job = this.get(id);
    try {
      this.runnerOf(job.kind).abandon?.(this.store.internals(id).plan);
    } catch (error) {
      this.context.failed({
        ...job,
        message: `Its unfinished files could not be removed. ${explain(error)}`,
      });
    }
  }

  private forget(id: number): void {
    const { spool } = this.store.internals(id);
    this.store.remove(id);
    this.removeSpool(spool);
    this.pauses.end(id);
    this.changed.add(id);
    this.releaseFollowers(id);
    this.announce(id);
  }

  private removeSpool(name: string): void {
    if (name) rmSync(join(this.context.spoolFolder, name), { recursive: true, force: true });
  }

  private announce(id: number): void {
    if (this.closed) return;
    this.due.add(id);
    this.eventTimer ??= setTimeout(() => {
      const ids = [...this.due];
      this.due.clear();
      this.eventTimer = undefined;
      const jobs = ids.map((one) => this.store.get(one));
      this.context.changed({
        jobs: jobs.flatMap((job) => (job ? this.live(job) : [])),
        removed: ids.filter((_, i) => !jobs[i]),
      });
    }, EVENT_INTERVAL_MS);
  }

  /** Running jobs go back to the queue, for the next process. */
  async stop(): Promise<void> {
    this.closed = true;
    this.schedule.close();
    clearTimeout(this.wakeTimer);
    clearTimeout(this.eventTimer);
    const running = [...this.running.values()];
    for (const { attempt } of running) attempt.stop.abort(STOPPING);
    await Promise.all(running.map(({ over }) => over));
    for (const waiters of this.waiters.values()) for (const resolve of waiters) resolve(undefined);
  }
}
