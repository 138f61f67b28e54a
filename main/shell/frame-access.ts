import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { expose, wrap, type Endpoint, type Remote } from 'comlink';
import type { WebContents } from 'electron';
import { messageOf } from '#app/base/errors';
import { userCache } from '../../native/launcher/user-cache.js';
import type { Locate } from '../core/frame-route';
import type { Calls } from './frame-thread';

/** The build makes frame-thread.ts an entry of its own, beside every other chunk. */
const threadPath = join(import.meta.dirname, 'frames.js');

const endpoint = (port: MessagePort): Endpoint => port as unknown as Endpoint;

/**
 * The server of frames, on a thread of this process, and each page's token for it. It is not the engine's, so its
 * address holds whichever process owns the library.
 */
export class FrameAccess {
  /** Undefined until a page has asked for its address. */
  origin: string | undefined;
  private thread: { calls: Remote<Calls>; ended: Promise<never> } | undefined;
  private readonly pages = new Map<WebContents, { token: string; address: Promise<string> }>();

  constructor(
    private readonly pageOrigin: string,
    private readonly locate: Locate,
  ) {}

  /** It is good until that page is reloaded or closed, or someone signs in or out. */
  addressFor(page: WebContents): Promise<string> {
    const known = this.pages.get(page);
    if (known) return known.address;
    const { calls, ended } = (this.thread ??= this.start());
    const token = randomBytes(32).toString('base64url');
    const address = Promise.race([calls.admit(token), ended]).then(
      (origin) => `${(this.origin = origin)}/${token}`,
    );
    this.pages.set(page, { token, address });
    return address;
  }

  /** Call this once for each window. */
  watch(page: WebContents): void {
    const revoke = (): void => this.revoke(page);
    page.on('did-navigate', revoke).on('render-process-gone', revoke).on('destroyed', revoke);
  }

  revokeAll(): void {
    for (const page of [...this.pages.keys()]) this.revoke(page);
  }

  private revoke(page: WebContents): void {
    const token = this.pages.get(page)?.token;
    this.pages.delete(page);
    if (token) void this.thread?.calls.revoke(token);
  }

  private start(): NonNullable<FrameAccess['thread']> {
    const [locating, calling] = [new MessageChannel(), new MessageChannel()];
    expose(this.locate, endpoint(locating.port1));
    const worker = new Worker(threadPath, {
      workerData: { pageOrigin: this.pageOrigin, locating: locating.port2, calling: calling.port2 },
      transferList: [locating.port2, calling.port2],
      env: { NODE_COMPILE_CACHE: join(userCache(), 'compiled'), ...process.env },
      // A larger young generation is swept so seldom that the buffers of sent frames pile up.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    });
    const ended = new Promise<never>((_, reject) =>
      worker.once('error', (error) => {
        console.error(`The thread that sends frames has stopped: ${messageOf(error)}`);
        this.thread = undefined;
        this.pages.clear();
        reject(error);
      }),
    );
    return { calls: wrap<Calls>(endpoint(calling.port1)), ended };
  }
}
