import type { Chunks } from './chunks';

/** Bounds what a sender of tiny fragments can make us hold. */
const MAX_CHUNKS = 256;

/** All the bytes, in a buffer of their own, if they end within the limit. Otherwise all the chunks again. */
export async function gather(
  chunks: Chunks,
  limit: number,
): Promise<{ whole: Uint8Array<ArrayBuffer> } | { chunks: Chunks }> {
  const source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  const head: Uint8Array[] = [];
  for (let size = 0; size <= limit && head.length < MAX_CHUNKS;) {
    const next = await source.next();
    if (next.done) {
      const whole = Buffer.allocUnsafeSlow(size);
      head.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
      chunks.spent?.(head);
      return { whole };
    }
    head.push(next.value);
    size += next.value.length;
  }
  const again: AsyncIterator<Uint8Array> = {
    next: async () => (head.length > 0 ? { value: head.shift()! } : source.next()),
    return: async () => (await source.return?.()) ?? { done: true, value: undefined },
  };
  return { chunks: { [Symbol.asyncIterator]: () => again, spent: (spent) => chunks.spent?.(spent) } };
}
