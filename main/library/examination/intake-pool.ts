import { availableParallelism } from 'node:os';
import { Semaphore } from 'async-mutex';
import type { Piscina } from 'piscina';
import { messageOf } from '#app/base/errors';
import type { Rejection } from '../outcome';
import { examineLarge, type BytesTask, type Examined, type FileTask, type Written } from './examine';
import workerPath from './intake-worker?modulePath';

export interface IntakePoolOptions {
  /** For ordinary objects. With none, they are examined on the calling thread. */
  threads?: number;
  /** Whether large objects have a thread of their own. */
  isolatesLarge?: boolean;
  path?: string;
  idleMilliseconds?: number;
}

/**
 * The engine's thread could not keep more than four busy. With only two cores, handing an ordinary object over was
 * measured to cost more than it saves.
 */
const THREADS = Math.max(0, Math.min(4, availableParallelism() - 2));
const IDLE_MILLISECONDS = 10_000;

/**
 * Threads that start when needed, and all end once there has been no task for a while. Each is a Piscina of its own
 * with one task at a time: in a shared one, the tasks that wait get no answer when a thread dies or cannot start.
 */
class Threads {
  private readonly all = new Set<Piscina>();
  private readonly free = new Set<Piscina>();
  private readonly turns: Semaphore;
  private tasks = 0;
  private idleTimer: NodeJS.Timeout | undefined;
  private isClosed = false;
  /** `failed` lasts until they have been idle, so that a thread that cannot start is not tried for every object. */
  state: 'ended' | 'starting' | 'running' | 'failed' = 'ended';

  constructor(private readonly options: Required<Omit<IntakePoolOptions, 'isolatesLarge'>>) {
    this.turns = new Semaphore(options.threads);
  }

  async run<Result>(task?: object, transferList: ArrayBuffer[] = []): Promise<Result | Rejection> {
    this.tasks++;
    if (this.state === 'ended') this.state = 'starting';
    try {
      const result = await this.turns.runExclusive(() => this.runOnFree(task, transferList));
      this.state = 'running';
      return result as Result;
    } catch (error) {
      this.state = 'failed';
      const reason = `The thread that was reading it stopped (${messageOf(error)}).`;
      return { kind: 'rejected', cause: 'fault', reason };
    } finally {
      this.tasks--;
      const endIfIdle = (): void => void (this.tasks === 0 && this.endAll());
      if (this.idleTimer) this.idleTimer.refresh();
      else this.idleTimer = setTimeout(endIfIdle, this.options.idleMilliseconds).unref();
    }
  }

  private async runOnFree(task: object | undefined, transferList: ArrayBuffer[]): Promise<unknown> {
    const { Piscina } = await import('piscina');
    if (this.isClosed) throw new Error('Viewbox is closing');
    let [thread] = this.free;
    if (!thread) {
      const options = { filename: this.options.path, minThreads: 1, maxThreads: 1, recordTiming: false };
      const started = new Piscina({ ...options, atomics: 'disabled' });
      // Ending it fails the task that waits for it, if there is one.
      this.all.add((thread = started.on('error', () => void this.end(started))));
    }
    this.free.delete(thread);
    try {
      const result: unknown = await thread.run(task, { transferList });
      if (this.all.has(thread)) this.free.add(thread);
      return result;
    } catch (error) {
      void this.end(thread);
      throw error;
    }
  }

  private async end(thread: Piscina): Promise<void> {
    this.free.delete(thread);
    if (this.all.delete(thread)) await thread.destroy().catch(() => undefined);
  }

  private async endAll(): Promise<void> {
    this.state = 'ended';
    await Promise.all([...this.all].map((thread) => this.end(thread)));
  }

  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    return this.endAll();
  }
}

/** Sums, writes, parses and validates objects off the engine's thread, wherever that is the quicker way. */
export class IntakePool {
  private readonly ordinary: Threads;
  /** Apart, so that ordinary objects never wait behind one that takes seconds. */
  private readonly large: Threads | undefined;
  private readonly hasThreads: boolean;
  private underWay = 0;

  constructor({
    threads = THREADS,
    isolatesLarge = true,
    path = workerPath,
    idleMilliseconds = IDLE_MILLISECONDS,
  }: IntakePoolOptions = {}) {
    this.hasThreads = threads > 0;
    this.ordinary = new Threads({ threads, path, idleMilliseconds });
    this.large = isolatesLarge ? new Threads({ threads: 1, path, idleMilliseconds }) : undefined;
  }

  /** Counts an object as under way until the result is disposed of. */
  enter(): Disposable {
    const isWanted = ++this.underWay > 1 && this.hasThreads;
    if (isWanted && this.ordinary.state === 'ended') void this.ordinary.run();
    return { [Symbol.dispose]: () => void this.underWay-- };
  }

  /** A lone object would only lose time by changing threads, and none waits for a thread to start. */
  get takesOrdinary(): boolean {
    return this.underWay > 1 && this.ordinary.state === 'running';
  }

  /** Takes the buffer of `task.bytes` away. */
  writeAndExamine(task: BytesTask): Promise<Written> {
    return this.ordinary.run<Written>(task, [task.bytes.buffer]);
  }

  examineLarge(task: FileTask): Promise<Examined | Rejection> {
    return this.large?.run<Examined>(task) ?? examineLarge(task);
  }

  async close(): Promise<void> {
    await Promise.all([this.ordinary.close(), this.large?.close()]);
  }
}
