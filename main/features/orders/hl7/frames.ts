const START = 0x0b;
const END = 0x1c;

export const MAX_MESSAGE_BYTES = 32 * 2 ** 20;
const HEAD_BYTES = 8192;

export interface Frame {
  bytes: Buffer;
  /** If so, `bytes` are only its start. */
  tooLong: boolean;
}

export const framed = (bytes: Uint8Array): Buffer =>
  Buffer.concat([Buffer.of(START), bytes, Buffer.of(END, 0x0d)]);

/** Cuts a stream into MLLP frames. Bytes between frames are dropped, as is a frame that a new one breaks off. */
export class FrameReader {
  private parts: Buffer[] | undefined;
  private length = 0;

  constructor(private readonly limit = MAX_MESSAGE_BYTES) {}

  /** How much of an unfinished frame is held. */
  get held(): number {
    return this.parts && this.length <= this.limit ? this.length : 0;
  }

  *push(chunk: Buffer): Generator<Frame> {
    for (let at = 0; at < chunk.length;) {
      const end = chunk.indexOf(END, at);
      let piece = chunk.subarray(at, end < 0 ? undefined : end);
      at += piece.length + 1;
      const start = piece.lastIndexOf(START);
      if (start >= 0) [this.parts, this.length, piece] = [[], 0, piece.subarray(start + 1)];
      if (!this.parts) continue;
      if (this.length <= this.limit) {
        this.parts.push(piece);
        this.length += piece.length;
        if (this.length > this.limit)
          this.parts = [Buffer.concat(this.parts, Math.min(HEAD_BYTES, this.limit))];
      }
      if (end < 0) return;
      const bytes = Buffer.concat(this.parts);
      this.parts = undefined;
      yield { bytes, tooLong: this.length > this.limit };
    }
  }
}
