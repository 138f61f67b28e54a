import { crc32 } from 'node:zlib';
import type { Chunks } from '../../base/files/chunks';

export interface Sum {
  size: number;
  crc: number;
}

export type Path = readonly string[];

/** Where one disc's files go. Nothing shows at the destination before `publish`, and disposing clears the rest away. */
export interface Sink extends AsyncDisposable {
  /** When the chunks fail, the sink is as it was. `bytes` is the most that is expected. */
  add(path: Path, chunks: Chunks, bytes: number): Promise<void>;
  /** Makes everything durable, and returns the bytes that it takes. */
  finish(): Promise<number>;
  /** Each file, found as a reader would find it. */
  readBack(): AsyncIterable<[string, Chunks]>;
  publish(): Promise<void>;
}

/** Passes the chunks on, and adds them to the sum. */
export async function* summing(chunks: Chunks, sum: Sum, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    // Node restarts the sum when given an empty buffer.
    if (chunk.length === 0) continue;
    sum.crc = crc32(chunk, sum.crc);
    sum.size += chunk.length;
    yield chunk;
  }
}

export async function sumOf(chunks: Chunks, signal: AbortSignal): Promise<Sum> {
  const sum = { size: 0, crc: 0 };
  for await (const chunk of summing(chunks, sum, signal)) chunks.spent?.([chunk]);
  return sum;
}

export const areEqual = (a: Sum, b: Sum): boolean => a.size === b.size && a.crc === b.crc;

/** Throws unless the medium gives back exactly what was written. */
export async function compare(
  written: ReadonlyMap<string, Sum>,
  found: AsyncIterable<[string, Chunks]> | Iterable<[string, Chunks]>,
  signal: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<void> {
  const missing = new Set(written.keys());
  for await (const [name, chunks] of found) {
    const sum = await sumOf(chunks, signal);
    if (!missing.delete(name) || !areEqual(sum, written.get(name)!))
      throw new Error(`${name} reads back differently from how it was written. Do not use this copy.`);
    onProgress?.(1 - missing.size / written.size);
  }
  const [lost] = missing;
  if (lost) throw new Error(`${lost} was written, but cannot be found. Do not use this copy.`);
}
