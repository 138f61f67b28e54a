import { join } from 'node:path';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { expose, wrap, type Endpoint, type Remote } from 'comlink';
import { userCache } from '../../native/launcher/user-cache.js';
import type { LocateFor } from './frame-server';
import type { Calls } from './frame-worker';

/** The build makes frame-worker.ts an entry of its own, beside every other chunk. */
const workerPath = join(import.meta.dirname, 'frames.js');

const endpoint = (port: MessagePort): Endpoint => port as unknown as Endpoint;

/** The server of frames, on a thread of its own. */
export class FrameThread {
  private readonly worker: Worker;
  private readonly calls: Remote<Calls>;
  private readonly ended: Promise<never>;

  constructor(pageOrigin: string, locate: LocateFor, stopped: (error: unknown) => void) {
    const [locating, calling] = [new MessageChannel(), new MessageChannel()];
    expose(locate, endpoint(locating.port1));
    this.worker = new Worker(workerPath, {
      workerData: { pageOrigin, locating: locating.port2, calling: calling.port2 },
      transferList: [locating.port2, calling.port2],
      env: { NODE_COMPILE_CACHE: join(userCache(), 'compiled'), ...process.env },
      // A larger young generation is swept so seldom that the buffers of sent frames pile up.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    });
    this.calls = wrap<Calls>(endpoint(calling.port1));
    this.ended = new Promise<never>((_, reject) => this.worker.once('error', reject));
    this.ended.catch(stopped);
  }

  /** Returns the server's origin. */
  admit(token: string, packs = false): Promise<string> {
    return Promise.race([this.calls.admit(token, packs), this.ended]);
  }

  revoke(token: string): void {
    void this.calls.revoke(token);
  }

  close(): void {
    void this.worker.terminate();
  }
}
