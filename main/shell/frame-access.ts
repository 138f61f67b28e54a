import { randomBytes } from 'node:crypto';
import type { WebContents } from 'electron';
import { messageOf } from '#app/base/errors';
import type { Locate } from '../core/frame-route';
import { FrameThread } from '../core/frame-thread';

/**
 * The server of frames, on a thread of this process, and each page's token for it. It is not the engine's, so its
 * address holds whichever process owns the library.
 */
export class FrameAccess {
  /** Undefined until a page has asked for its address. */
  origin: string | undefined;
  private thread: FrameThread | undefined;
  private readonly pages = new Map<WebContents, { token: string; address: Promise<string> }>();

  constructor(
    private readonly pageOrigin: string,
    private readonly locate: Locate,
  ) {}

  /** It is good until that page is reloaded or closed, or someone signs in or out. */
  addressFor(page: WebContents): Promise<string> {
    const known = this.pages.get(page);
    if (known) return known.address;
    this.thread ??= this.start();
    const token = randomBytes(32).toString('base64url');
    const address = this.thread.admit(token).then((origin) => `${(this.origin = origin)}/${token}`);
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
    if (token) this.thread?.revoke(token);
  }

  private start(): FrameThread {
    return new FrameThread(this.pageOrigin, this.locate, (error) => {
      console.error(`The thread that sends frames has stopped: ${messageOf(error)}`);
      this.thread = undefined;
      this.pages.clear();
    });
  }
}
