import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A caller that neither sends nor takes a byte for this long is dropped. */
export const STALL_MS = 120_000;

/** A failure with a status of its own. The message names no patient. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

type Piece = Uint8Array | string;
export type Body = Iterable<Piece> | AsyncIterable<Piece>;

export interface Part {
  /** A media type of our own, never an object's word for itself. */
  type: string;
  syntaxUid?: string | undefined;
  location?: string | undefined;
  /** Goes before the body, in one write with its first piece. */
  head?: Uint8Array[];
  /** Each piece may overwrite the one before. */
  body: Body;
}

const typeOf = ({ type, syntaxUid }: Part): string =>
  syntaxUid && /^[\d.]+$/.test(syntaxUid) ? `${type}; transfer-syntax=${syntaxUid}` : type;

/** Sends a response no faster than it is taken. Nothing goes before its first bytes are at hand, so that an early failure has its own status. */
export class Reply {
  status = 200;
  /** Whether part of a body has been sent, and not yet its end. */
  isWithinPart = false;
  private readonly boundary = randomUUID();

  constructor(private readonly response: ServerResponse) {}

  get hasBegun(): boolean {
    return this.response.headersSent;
  }

  /** PS3.18 8.5 */
  warn(text: string): void {
    const plain = text.replaceAll('’', "'");
    this.response.appendHeader(
      'Warning',
      `299 Viewbox "${plain.replace(/[^ -~]|["\\]/g, '?').slice(0, 500)}"`,
    );
  }

  empty(): void {
    this.response.writeHead(204).end();
  }

  async single(part: Part): Promise<void> {
    for await (const piece of part.body) {
      const isFirst = !this.hasBegun;
      if (isFirst) this.begin(typeOf(part), part.location);
      await this.write(piece, isFirst ? part.head : []);
    }
    if (!this.hasBegun) this.begin(typeOf(part), part.location);
    this.response.end();
  }

  /** The next part of a multipart response. Call `end` after the last. */
  async part(part: Part): Promise<void> {
    const { boundary } = this;
    const open = (): Piece[] => {
      const isFirst = !this.hasBegun;
      if (isFirst) this.begin(`multipart/related; type="${part.type}"; boundary=${boundary}`);
      this.isWithinPart = true;
      const location = part.location ? `Content-Location: ${part.location}\r\n` : '';
      const headers = `${isFirst ? '' : '\r\n'}--${boundary}\r\nContent-Type: ${typeOf(part)}\r\n${location}\r\n`;
      return [headers, ...(part.head ?? [])];
    };
    for await (const piece of part.body) await this.write(piece, this.isWithinPart ? [] : open());
    if (!this.isWithinPart) await this.write('', open());
    this.isWithinPart = false;
  }

  end(): void {
    if (this.hasBegun) this.response.end(`\r\n--${this.boundary}--\r\n`);
    else this.empty();
  }

  /** Closes the last part, so that it can be used, without saying that the response is whole. */
  async endPart(): Promise<void> {
    if (this.hasBegun) await this.write(`\r\n--${this.boundary}\r\n`);
  }

  /** Once the status has gone, only a broken connection can tell every client that something is missing. */
  fail({ status, message, headers }: HttpError): void {
    if (this.hasBegun) this.response.destroy();
    else
      this.response
        .writeHead(status, { ...headers, 'Content-Type': 'text/plain; charset=utf-8' })
        .end(`${message}\n`);
  }

  private begin(type: string, location?: string): void {
    this.response.setTimeout(STALL_MS);
    this.response.writeHead(this.status, {
      'Content-Type': type,
      ...(location && { 'Content-Location': location }),
      ...(!/^image\/(jpeg|png)$/.test(type) && { 'Content-Disposition': 'attachment' }),
    });
  }

  private async write(piece: Piece, before: Piece[] = []): Promise<void> {
    const { response } = this;
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const left = (): void => reject(new Error('The caller has left.'));
    response.once('close', left);
    if (response.destroyed) left();
    else {
      for (const one of before) response.write(one);
      response.write(piece, (error) => (error ? reject(error) : resolve()));
    }
    await promise.finally(() => response.off('close', left));
    // Writes to a fast caller never wait, and would keep everyone else from being served.
    await nextTurn();
  }
}
