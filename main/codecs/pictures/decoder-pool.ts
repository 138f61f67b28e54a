import { Semaphore } from 'async-mutex';
import type { Piscina } from 'piscina';
import { messageOf } from '#app/base/errors';
import { decoderHung, decoderStopped, PictureError, type Frame } from '#app/imaging/frame';
import { decodingMilliseconds } from '#app/imaging/layout';
import type { EncodedFrame } from '#app/imaging/read-frame';
import { ownBuffer } from '#app/imaging/stored-values';

/** An error loses its class between threads, so it is sent as data. */
export type Reply<Output> = { frame: Output } | { message: string; refused: boolean };

export interface PoolOptions {
  /** The worker's module, whose default export is made by `frameHandler`. */
  path: string;
  threads: number;
  /** For a small frame. Larger ones get longer. */
  timeoutMilliseconds?: number;
}

/** WebAssembly memory never shrinks, so an idle thread is ended. */
const IDLE_MILLISECONDS = 30_000;

const closedError = (): Error => new Error('Viewbox is closing.');

/** Decodes on threads that start when needed. A crash or a hang costs only the frame that caused it. */
export class DecoderPool<
  Input extends Pick<EncodedFrame, 'bytes' | 'layout'> = EncodedFrame,
  Output = Frame,
> {
  /** Frames wait here and not in Piscina's queue, so that the wait does not count against their time. */
  private readonly freeThreads: Semaphore;
  private piscina: Piscina<Input, Reply<Output>> | undefined;
  private closed = false;

  constructor(private readonly options: PoolOptions) {
    this.freeThreads = new Semaphore(options.threads);
  }

  /** May take the buffer of `encoded.bytes` away. */
  async decode(encoded: Input): Promise<Output> {
    const reply = await this.freeThreads.runExclusive(() => this.run(encoded));
    if ('frame' in reply) return reply.frame;
    throw reply.refused ? new PictureError(reply.message) : new Error(reply.message);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.piscina?.destroy();
  }

  private async run(encoded: Input): Promise<Reply<Output>> {
    const { path, threads, timeoutMilliseconds } = this.options;
    const { Piscina } = await import('piscina');
    if (this.closed) throw closedError();
    // A thread that fails while it is idle costs no frame.
    this.piscina ??= new Piscina({
      filename: path,
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: IDLE_MILLISECONDS,
      atomics: 'disabled',
      recordTiming: false,
    }).on('error', () => undefined);
    const limit = decodingMilliseconds(encoded.layout, timeoutMilliseconds);
    const signal = AbortSignal.timeout(limit);
    const buffer = ownBuffer(encoded.bytes);
    try {
      return await this.piscina.run(
        { ...encoded, bytes: new Uint8Array(buffer) },
        { signal, transferList: [buffer] },
      );
    } catch (error) {
      if (this.closed) throw closedError();
      throw signal.aborted ? decoderHung(limit) : decoderStopped(messageOf(error));
    }
  }
}
