import { PeerError } from '../../dimse/peer-error';

/** RFC 2046 allows 70, which servers exceed. */
const MAX_BOUNDARY_LENGTH = 256;
const MAX_HEADER_BYTES = 16_384;
const MAX_PADDING = 64;
const BLANK_LINE = Buffer.from('\r\n\r\n');

export interface BodyPart {
  /** By lower-case name. */
  headers: Map<string, string>;
  /** Ends only at a delimiter, and otherwise throws. What is unread is skipped when the next part is asked for. */
  body: AsyncIterable<Uint8Array>;
}

class Reader {
  /** Whether the closing delimiter has been passed. */
  closed = false;
  /** The first delimiter need not follow a line. */
  private held: Buffer = Buffer.from('\r\n');
  private inBody = true;

  constructor(
    private readonly source: AsyncIterator<Uint8Array>,
    private readonly delimiter: Buffer,
  ) {}

  private async fill(): Promise<void> {
    const { done, value } = await this.source.next();
    if (done) throw new PeerError('Its answer broke off before the end.', true);
    this.held = Buffer.concat([this.held, value]);
  }

  private take(length: number): Buffer {
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return taken;
  }

  /** The next piece of the current body, or undefined at its end. */
  async next(): Promise<Uint8Array | undefined> {
    const { length } = this.delimiter;
    while (this.inBody) {
      const at = this.held.indexOf(this.delimiter);
      const clear = at >= 0 ? at : this.held.length - length + 1;
      if (clear > 0) return this.take(clear);
      const after = at === 0 ? this.held.toString('latin1', length, length + MAX_PADDING) : '';
      const [ending] = /^--|^[ \t]*(?=\r\n)/.exec(after) ?? [];
      if (ending !== undefined) {
        this.take(length + ending.length);
        this.closed = ending === '--';
        this.inBody = false;
      } else if (after.length < MAX_PADDING && /^(-|[ \t]*\r?)$/.test(after)) await this.fill();
      // It only started like a delimiter.
      else return this.take(1);
    }
    return undefined;
  }

  async headers(): Promise<Map<string, string>> {
    let end: number;
    while ((end = this.held.indexOf(BLANK_LINE)) < 0 && this.held.length <= MAX_HEADER_BYTES)
      await this.fill();
    if (end < 0 || end > MAX_HEADER_BYTES)
      throw new PeerError('Its answer is malformed: the headers of a part do not end.', false);
    const lines = this.take(end + BLANK_LINE.length)
      .toString('latin1')
      .replace(/\r\n[ \t]/g, ' ')
      .split('\r\n');
    this.inBody = true;
    return new Map(
      lines.flatMap((line) => {
        const colon = line.indexOf(':');
        return colon > 0 ? [[line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim()]] : [];
      }),
    );
  }
}

/** Splits a multipart body (RFC 2046 5.1.1) as it streams, holding no more than a chunk. */
export async function* readMultipart(
  chunks: AsyncIterable<Uint8Array>,
  boundary: string,
): AsyncGenerator<BodyPart> {
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH)
    throw new PeerError('Its answer is malformed: it names no usable multipart boundary.', false);
  const source = chunks[Symbol.asyncIterator]();
  const reader = new Reader(source, Buffer.from(`\r\n--${boundary}`, 'latin1'));
  async function* body(): AsyncGenerator<Uint8Array> {
    for (let piece = await reader.next(); piece; piece = await reader.next()) yield piece;
  }
  for (;;) {
    while (await reader.next());
    if (reader.closed) break;
    yield { headers: await reader.headers(), body: body() };
  }
  // Reading to the end lets the connection be kept. Every part is in, so a failure here costs nothing.
  for (let left = MAX_HEADER_BYTES; left > 0;) {
    const step = await source.next().catch(() => undefined);
    left -= step?.value?.length ?? Infinity;
  }
}
