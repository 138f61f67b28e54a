import { Worker } from 'node:worker_threads';
import { PictureError, type Frame } from '#app/imaging/frame';
import type { EncodedFrame } from '#app/imaging/read-frame';
import { ownBuffer } from '#app/imaging/stored-values';

export type Reply<Output> = { frame: Output } | { message: string; refused: boolean };

export interface PoolOptions {
  /** The worker's module. */
  path: string;
  threads: number;
  /** For a small frame. Larger ones get longer. */
  timeoutMilliseconds?: number;
}

type Work = Pick<EncodedFrame, 'bytes' | 'layout'>;

interface Job<Output> {
  encoded: Work;
  resolve: (frame: Output) => void;
  reject: (error: Error) => void;
}

interface Thread<Output> {
  worker: Worker;
  job?: Job<Output> | undefined;
  timer?: NodeJS.Timeout;
}

const TIMEOUT_MILLISECONDS = 30_000;
const SAMPLES_PER_EXTRA_TIMEOUT = 20e6;
/** WebAssembly memory never shrinks, so an idle thread is ended. */
const IDLE_MILLISECONDS = 30_000;

const closedError = (): Error => new Error('Viewbox is closing.');

/** Decodes on threads that start when needed. A crash or a hang costs only the frame that caused it. */
export class DecoderPool<Input extends Work = EncodedFrame, Output = Frame> {
  private readonly threads = new Set<Thread<Output>>();
  private readonly waiting: Job<Output>[] = [];
  private closed = false;

  constructor(private readonly options: PoolOptions) {}

  /** May take the buffer of `encoded.bytes` away. */
  decode(encoded: Input): Promise<Output> {
    if (this.closed) return Promise.reject(closedError());
    return new Promise((resolve, reject) => {
      this.waiting.push({ encoded, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const job of this.waiting.splice(0)) job.reject(closedError());
    await Promise.all([...this.threads].map((thread) => this.end(thread, closedError())));
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      const idle = [...this.threads].find(({ job }) => !job);
      if (!idle && this.threads.size >= this.options.threads) return;
      const job = this.waiting.shift()!;
      try {
        this.assign(idle ?? this.start(), job);
      } catch (error) {
        job.reject(error as Error);
      }
    }
  }

  private start(): Thread<Output> {
    const thread: Thread<Output> = { worker: new Worker(this.options.path) };
    const crashed = (detail: string): void =>
      void this.end(thread, new PictureError(`The decoder stopped while reading its pixels (${detail}).`));
    thread.worker.on('message', (reply: Reply<Output>) => this.finish(thread, reply));
    thread.worker.on('error', (error: Error) => crashed(error.message));
    thread.worker.on('exit', (code) => crashed(`exit status ${code}`));
    this.threads.add(thread);
    return thread;
  }

  private assign(thread: Thread<Output>, job: Job<Output>): void {
    const buffer = ownBuffer(job.encoded.bytes);
    thread.worker.postMessage({ ...job.encoded, bytes: new Uint8Array(buffer) }, [buffer]);
    thread.worker.ref();
    thread.job = job;

    const { columns, rows, samples } = job.encoded.layout;
    const { timeoutMilliseconds = TIMEOUT_MILLISECONDS } = this.options;
    const limit = timeoutMilliseconds * (1 + (columns * rows * samples) / SAMPLES_PER_EXTRA_TIMEOUT);
    clearTimeout(thread.timer);
    thread.timer = setTimeout(() => {
      const seconds = Math.round(limit / 1000);
      void this.end(
        thread,
        new PictureError(`Its pixels were not decoded within ${seconds} seconds, and may be damaged.`),
      );
    }, limit);
  }

  private finish(thread: Thread<Output>, reply: Reply<Output>): void {
    const { job } = thread;
    if (!job) return;
    thread.job = undefined;
    thread.worker.unref();
    clearTimeout(thread.timer);
    thread.timer = setTimeout(() => void this.end(thread, closedError()), IDLE_MILLISECONDS).unref();
    if ('frame' in reply) job.resolve(reply.frame);
    else job.reject(reply.refused ? new PictureError(reply.message) : new Error(reply.message));
    this.dispatch();
  }

  private async end(thread: Thread<Output>, reason: Error): Promise<void> {
    if (!this.threads.delete(thread)) return;
    clearTimeout(thread.timer);
    thread.job?.reject(reason);
    thread.job = undefined;
    this.dispatch();
    await thread.worker.terminate();
  }
}
