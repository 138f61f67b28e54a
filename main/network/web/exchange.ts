import { addAbortListener } from 'node:events';
import type { ClientRequest, IncomingMessage, RequestOptions } from 'node:http';
import type { TLSSocket } from 'node:tls';
import type { Chunks } from '../../base/files/chunks';
import { PeerError } from '../../dimse/peer-error';
import { connectionError } from './failures';
import { http, https } from './node-http';

/** In seconds. */
export interface Timeouts {
  connectTimeout: number;
  replyTimeout: number;
}

/** One HTTP request and its answer. The time-out runs only while waiting for the peer. */
export class Exchange implements AsyncDisposable {
  private readonly request: ClientRequest;
  private readonly stopped = new AbortController();
  private readonly secure: boolean;
  private response: IncomingMessage | undefined;
  private uploading: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private connected = false;

  constructor(
    url: URL,
    options: RequestOptions,
    private readonly timeouts: Timeouts,
    private readonly signal: AbortSignal,
  ) {
    signal.throwIfAborted();
    this.secure = url.protocol === 'https:';
    this.request = (this.secure ? https() : http()).request(url, options);
    // Once it has answered, a server may hang up on what is left of the request.
    this.request.on(
      'error',
      (error) => this.response ?? this.stop(connectionError(error, this.connected, this.secure)),
    );
    signal.addEventListener('abort', this.cancel);
  }

  /** Whether it failed because a kept connection had been closed meanwhile, so that a new one may do. */
  get wasStale(): boolean {
    const { code } = ((this.stopped.signal.reason as Error | undefined)?.cause ??
      {}) as NodeJS.ErrnoException;
    return this.request.reusedSocket && !this.response && (code === 'ECONNRESET' || code === 'EPIPE');
  }

  /**
   * Resolves with the head of the answer. What `body` throws is rethrown. Each chunk is written out before the
   * next is asked for, so a source may fill the same memory again.
   */
  async send(body: Chunks = []): Promise<IncomingMessage> {
    const { promise, resolve, reject } = Promise.withResolvers<IncomingMessage>();
    this.stopped.signal.addEventListener('abort', () => reject(this.stopped.signal.reason));
    this.request.once('response', (response) => {
      this.response = response.on('error', () => {});
      clearTimeout(this.timer);
      resolve(response);
    });
    this.setTimeLimit(this.timeouts.connectTimeout, 'No connection was made within');
    this.request.once('socket', (socket) => {
      const start = (): void => {
        this.connected = true;
        this.uploading = this.upload(body).catch((error: unknown) =>
          this.response ? undefined : this.stop(error),
        );
      };
      // Through a proxy's tunnel, it comes with its handshake done.
      if (this.request.reusedSocket || (socket as TLSSocket).authorized) start();
      else socket.once(this.secure ? 'secureConnect' : 'connect', start);
    });
    return promise;
  }

  /** The answer's body. It throws if that is cut short. */
  async *read(): AsyncGenerator<Buffer> {
    const wait = (): void =>
      this.setTimeLimit(this.timeouts.replyTimeout, 'It stopped in the middle of its answer for');
    try {
      wait();
      for await (const chunk of this.response!) {
        clearTimeout(this.timer);
        yield chunk;
        wait();
      }
      this.stopped.signal.throwIfAborted();
    } catch (error) {
      this.stopped.signal.throwIfAborted();
      throw connectionError(error as Error, true, false);
    } finally {
      clearTimeout(this.timer);
    }
  }

  /** The connection is kept for the next request only if both bodies were sent in full. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.signal.removeEventListener('abort', this.cancel);
    if (!this.response?.readableEnded || !this.request.writableEnded)
      this.stop(new Error('The request was dropped.'));
    await this.uploading;
    clearTimeout(this.timer);
  }

  private async upload(body: Chunks): Promise<void> {
    const { signal } = this.stopped;
    const { replyTimeout } = this.timeouts;
    clearTimeout(this.timer);
    for await (const chunk of body) {
      if (this.response || signal.aborted) return;
      this.setTimeLimit(replyTimeout, 'It took no data for');
      await this.write(chunk);
      if (!this.response) clearTimeout(this.timer);
    }
    this.request.end();
    if (!this.response) this.setTimeLimit(replyTimeout, 'It did not reply within');
  }

  /** Resolves once the socket has let go of the chunk. A failed write is left to the request's own error. */
  private async write(chunk: Uint8Array): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    using _ = addAbortListener(this.stopped.signal, () => reject(this.stopped.signal.reason));
    this.request.write(chunk, (error) => error ?? resolve());
    await promise;
  }

  private setTimeLimit(seconds: number, complaint: string): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.stop(new PeerError(`${complaint} ${seconds} s.`, true)),
      seconds * 1000,
    );
  }

  private readonly cancel = (): void => this.stop(this.signal.reason);

  private stop(reason: unknown): void {
    clearTimeout(this.timer);
    this.stopped.abort(reason);
    this.request.destroy();
  }
}
