import { request as post, type IncomingMessage, type ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import type { LocateFor } from '../../core/frame-server';
import { FrameThread } from '../../core/frame-thread';

/** Stands for the page towards the thread. The browser's own origin has been checked by then. */
const RELAY = 'viewbox://browsers';

/** Passes browsers' orders to a thread that reads and compresses the frames, so that the engine only hands bytes on. */
export class BrowserFrames {
  private thread: FrameThread | undefined;
  /** The thread's origin, by each token that it has admitted. */
  private readonly admitted = new Map<string, Promise<string>>();

  constructor(private readonly locate: LocateFor) {}

  async serve(request: IncomingMessage, response: ServerResponse, token: string): Promise<void> {
    this.thread ??= new FrameThread(RELAY, this.locate, () => this.close());
    if (!this.admitted.has(token)) this.admitted.set(token, this.thread.admit(token, true));
    const headers = { origin: RELAY, 'content-length': request.headers['content-length'] ?? 0 };
    const order = post(
      `${await this.admitted.get(token)}/${token}`,
      { method: 'POST', headers, agent: false },
      (frames) => {
        response.writeHead(frames.statusCode!, { 'Content-Type': 'application/octet-stream' });
        pipeline(frames, response, () => {});
      },
    );
    order.on('error', () => response.destroy());
    response.once('close', () => order.destroy());
    request.pipe(order);
  }

  revoke(token: string): void {
    if (this.admitted.delete(token)) this.thread?.revoke(token);
    if (this.admitted.size === 0) this.close();
  }

  private close(): void {
    this.thread?.close();
    this.thread = undefined;
    this.admitted.clear();
  }
}
