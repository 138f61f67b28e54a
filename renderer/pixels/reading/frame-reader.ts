import { messageOf, RequestError } from '#app/base/errors';
import type { OrderedFrame } from '#app/contract/frame-stream';
import { decoderHung, decoderStopped, type Frame } from '#app/imaging/frame';
import type { FrameRef } from '#app/imaging/references';
import type { FromWorker, ToWorker } from './messages';
import type { Outcome } from './read-order';

export interface Reading {
  frame: Promise<Frame>;
  /** Someone now waits to see it. */
  hurry(): void;
  /** `frame` then rejects. */
  cancel(): void;
}

export interface ReaderSetup {
  threads: number;
  /** With two, which is usual, a worker's next order is sent while it is still reading the last. */
  ordersEach?: number;
  /** Where to send orders. It is asked again after one has failed. */
  address(): Promise<string>;
  startWorker(): Pick<Worker, 'postMessage' | 'terminate' | 'onmessage' | 'onerror'>;
}

interface Job extends PromiseWithResolvers<Frame> {
  id: number;
  wanted: OrderedFrame;
  urgent: boolean;
  /** How many streams broke with this as their next frame. */
  breaks: number;
  settled: boolean;
}

interface Order {
  urgent: boolean;
  /** Those yet to be answered, in turn. */
  jobs: Map<number, Job>;
}

interface Thread {
  worker: ReturnType<ReaderSetup['startWorker']>;
  state: Int32Array;
  orders: Map<number, Order>;
  used: boolean;
  /** The job that it was decoding at the last tick, and for how many ticks. */
  watched: { job: number; ticks: number };
}

/** An order costs as much as several frames, but a long one is slow to give way. */
const ORDER_FRAMES = 32;
const MOST_BREAKS = 3;
const TICK_MS = 1000;
const IDLE_TICKS = 5;

/** Reads stored frames on workers: one for each core, and one more that only urgent frames use. */
export class FrameReader {
  private readonly threads: (Thread | undefined)[];
  private readonly waiting = { urgent: new Set<Job>(), ahead: new Set<Job>() };
  private address: string | undefined;
  private dispatching = false;
  private timer: ReturnType<typeof setInterval> | undefined;
  private idleTicks = 0;
  private nextId = 1;

  constructor(private readonly setup: ReaderSetup) {
    this.threads = Array.from({ length: setup.threads + 1 });
  }

  /** Starts the server and a worker, so that the first image need not wait for them. */
  async prepare(): Promise<void> {
    this.address ??= await this.setup.address();
    this.threadAt(0);
  }

  read({ source, uid, frame }: FrameRef, urgent: boolean): Reading {
    const job: Job = {
      ...Promise.withResolvers<Frame>(),
      ...{ id: this.nextId++, wanted: { source, uid, frame }, urgent, breaks: 0, settled: false },
    };
    this.enqueue(job);
    return {
      frame: job.promise,
      hurry: () => {
        if (job.urgent) return;
        // If it is in an order already, it is read twice, and the first to come counts.
        this.waiting.ahead.delete(job);
        job.urgent = true;
        this.enqueue(job);
      },
      cancel: () => this.settle(job, new Error('It is no longer wanted.')),
    };
  }

  /** Orders again all that is under way, since a stream that a lost link has cut may never end. */
  restart(): void {
    this.address = undefined;
    for (const thread of this.threads)
      if (thread?.orders.size) this.end(thread, [], new Error('The link was lost.'));
  }

  private enqueue(job: Job): void {
    if (!job.settled) this.waiting[job.urgent ? 'urgent' : 'ahead'].add(job);
    this.schedule();
  }

  private settle(job: Job, result: Frame | Error): void {
    job.settled = true;
    this.waiting.urgent.delete(job);
    this.waiting.ahead.delete(job);
    if (result instanceof Error) job.reject(result);
    else job.resolve(result);
    this.schedule();
  }

  /** What is asked for in one task goes into the same orders. */
  private schedule(): void {
    if (this.dispatching) return;
    this.dispatching = true;
    queueMicrotask(async () => {
      this.dropUnwanted();
      const { urgent, ahead } = this.waiting;
      try {
        if (urgent.size + ahead.size > 0) this.address ??= await this.setup.address();
        this.dispatch();
      } catch (error) {
        for (const job of [...urgent, ...ahead]) this.settle(job, new Error(messageOf(error)));
      }
      this.dispatching = false;
    });
  }

  private dropUnwanted(): void {
    for (const thread of this.threads)
      for (const [id, { jobs }] of thread?.orders ?? [])
        if ([...jobs.values()].every(({ settled }) => settled)) {
          thread!.orders.delete(id);
          thread!.worker.postMessage({ type: 'cancel', id } satisfies ToWorker);
        }
  }

  private dispatch(): void {
    const { urgent, ahead } = this.waiting;
    const places = this.threads.map((_, i) => i);
    const ordersAt = (i: number): Order[] => [...(this.threads[i]?.orders.values() ?? [])];
    const share = (jobs: Set<Job>, among: number[]): void =>
      among.forEach((place, turn) => {
        const count = Math.min(ORDER_FRAMES, Math.ceil(jobs.size / (among.length - turn)));
        if (count > 0) this.send(this.threadAt(place), jobs, count);
      });
    while (urgent.size > 0) {
      const idle = places.filter((i) => ordersAt(i).length === 0);
      share(urgent, idle.length > 0 ? idle : places.slice(-1));
    }
    for (let depth = 0; depth < (this.setup.ordersEach ?? 2) && ahead.size > 0; depth++) {
      const free = places.slice(0, -1).filter((i) => ordersAt(i).length === depth);
      // A busy worker is given no small order, since more may be asked for before it is free.
      share(ahead, depth === 0 ? free : free.slice(0, Math.floor(ahead.size / (ORDER_FRAMES / 2))));
    }
  }

  private send(thread: Thread, from: Set<Job>, count: number): void {
    const jobs: Job[] = [];
    for (const job of from) if (from.delete(job) && jobs.push(job) === count) break;
    const [id, urgent] = [this.nextId++, from === this.waiting.urgent];
    thread.orders.set(id, { urgent, jobs: new Map(jobs.map((job) => [job.id, job])) });
    thread.used = true;
    thread.worker.postMessage({
      ...{ type: 'order', id, address: this.address!, state: thread.state },
      order: { urgent, frames: jobs.map(({ wanted }) => wanted) },
      jobs: jobs.map((job) => job.id),
    } satisfies ToWorker);
    this.idleTicks = 0;
    this.timer ??= setInterval(() => this.tick(), TICK_MS);
  }

  private threadAt(place: number): Thread {
    if (this.threads[place]) return this.threads[place];
    const thread: Thread = {
      worker: this.setup.startWorker(),
      state: new Int32Array(new SharedArrayBuffer(8)),
      orders: new Map(),
      used: false,
      watched: { job: 0, ticks: 0 },
    };
    thread.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.receive(thread, data);
    thread.worker.onerror = ({ message = 'it did not start' }) =>
      this.replace(thread, decoderStopped(message));
    return (this.threads[place] = thread);
  }

  private receive(thread: Thread, message: FromWorker): void {
    const order = thread.orders.get(message.id);
    if (!order) return;
    if (message.type === 'broken') {
      // A worker may reach only the server that there was when it started.
      this.address = undefined;
      return this.end(thread, [order], new Error(`Its pixels did not arrive (${message.message}).`));
    }
    for (const [id, outcome] of message.outcomes) {
      this.take(order.jobs.get(id)!, outcome);
      order.jobs.delete(id);
    }
    if (order.jobs.size === 0) thread.orders.delete(message.id);
  }

  private take(job: Job, outcome: Outcome): void {
    if (outcome.kind === 'frame') this.settle(job, outcome.frame);
    else if (outcome.kind === 'failure') this.settle(job, new RequestError(outcome.failure, outcome.message));
    else this.enqueue(Object.assign(job, { wanted: { ...job.wanted, scanned: true } }));
  }

  /** Fails the frame that the worker was decoding, and no other. */
  private replace(thread: Thread, error: Error): void {
    const orders = [...thread.orders.values()];
    const decoding = Atomics.load(thread.state, 0);
    const culprit = orders.map(({ jobs }) => jobs.get(decoding)).find(Boolean);
    if (culprit) this.settle(culprit, error);
    this.end(thread, decoding ? [] : orders, error);
  }

  /** Ends the worker, and orders its frames again. The next frame of each `broken` order may be the cause. */
  private end(thread: Thread, broken: Order[], error: Error): void {
    thread.worker.terminate();
    if (this.threads.includes(thread)) this.threads[this.threads.indexOf(thread)] = undefined;
    for (const { jobs } of broken) {
      const [next] = jobs.values();
      // The scanner can name a fault that a stream can only break on, such as a disk's.
      next!.wanted = { ...next!.wanted, scanned: true };
      if (++next!.breaks >= MOST_BREAKS) this.settle(next!, error);
    }
    for (const { jobs } of thread.orders.values()) for (const job of jobs.values()) this.enqueue(job);
    thread.orders.clear();
  }

  /** Time is counted in ticks, so that a machine's sleep is not taken for a hang. */
  private tick(): void {
    const threads = this.threads.filter((thread) => thread !== undefined);
    for (const thread of threads) {
      const [job, limit] = [Atomics.load(thread.state, 0), Atomics.load(thread.state, 1)];
      const ticks = job !== 0 && job === thread.watched.job ? thread.watched.ticks + 1 : 0;
      thread.watched = { job, ticks };
      if (ticks > 0 && ticks * TICK_MS >= limit) this.replace(thread, decoderHung(limit));
    }
    if (threads.some(({ orders }) => orders.size > 0) || ++this.idleTicks < IDLE_TICKS) return;
    // An idle worker collects no garbage, and so would keep every frame that it has read.
    for (const thread of threads) if (thread.used) this.end(thread, [], new Error('It was idle.'));
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.address) this.threadAt(0);
  }
}
