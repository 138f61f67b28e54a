import { Worker } from 'node:worker_threads';
import { connect, type Call } from './calls';
import type { CellRendering } from './cell-rendering';
import workerPath from './cell-worker?modulePath';
import type { SourceCalls } from './source-calls';

/** A few sheets of CT, or of radiographs, stay at hand while their window is dragged. */
export const PREVIEW_FRAME_BYTES = 128 * 2 ** 20;
/** An idle thread is ended, and its frames and volume with it. */
const IDLE_MILLISECONDS = 120_000;
/** A small young generation is collected often, and each cell's pixels with it. */
const resourceLimits = { maxYoungGenerationSizeMb: 4 };

type Thread = { worker: Worker } & ReturnType<typeof connect<CellRendering>>;

/** A thread that renders cells, one at a time. It starts when needed, and again after a crash. */
export class CellRenderer implements AsyncDisposable {
  private thread: Thread | undefined;
  private busy = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `frameBytes` of the latest frames stay at hand, which pays only where cells are rendered again. */
  constructor(
    private readonly shelf: SourceCalls,
    private readonly frameBytes = 0,
  ) {}

  readonly call: Call<CellRendering> = async (name, ...input) => {
    const { worker, call } = (this.thread ??= this.start());
    clearTimeout(this.timer);
    this.busy++;
    worker.ref();
    try {
      return await call(name, ...input);
    } finally {
      if (--this.busy === 0) {
        worker.unref();
        this.timer = setTimeout(() => void this[Symbol.asyncDispose](), IDLE_MILLISECONDS).unref();
      }
    }
  };

  /** A study has changed. With no UID, any may have. */
  forget(uid: string | undefined): void {
    this.thread?.call('forget', uid).catch(() => undefined);
  }

  /** Ends the thread when the signal is set off, so that a long rendering does not hold up a cancel. */
  stopOn(signal: AbortSignal): Disposable {
    const stop = (): void => void this[Symbol.asyncDispose]();
    signal.addEventListener('abort', stop);
    return { [Symbol.dispose]: () => signal.removeEventListener('abort', stop) };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearTimeout(this.timer);
    if (this.thread) await this.end(this.thread, 'The rendering was stopped.');
  }

  private start(): Thread {
    const worker = new Worker(workerPath, { resourceLimits, workerData: this.frameBytes });
    const thread = { worker, ...connect<CellRendering>(worker, this.shelf) };
    worker.on('error', (error: Error) => void this.end(thread, `The rendering failed (${error.message}).`));
    worker.on('exit', (code) => void this.end(thread, `The rendering failed (exit status ${code}).`));
    return thread;
  }

  private async end(thread: Thread, why: string): Promise<void> {
    if (this.thread !== thread) return;
    this.thread = undefined;
    thread.fail(new Error(why));
    await thread.worker.terminate();
  }
}
