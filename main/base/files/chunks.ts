export type Chunks = (AsyncIterable<Uint8Array> | Iterable<Uint8Array>) & {
  /** Told of chunks, in order, once their consumer no longer needs them. */
  spent?(chunks: readonly Uint8Array[]): void;
};
