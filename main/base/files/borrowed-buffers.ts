import type { ByteSource } from '#app/dicom/byte-source';
import type { Piece } from '#app/dicom/rewrite';
import type { Chunks } from './chunks';
import { BLOCK, FileSource } from './dicom-file';

const CHUNK = 2 ** 20;

/**
 * Frees chunks as soon as their consumer has spent them, so that the same memory serves the next. Fresh memory
 * for each chunk, and its collection, cost several times what reading it does.
 */
export class BorrowedBuffers {
  private readonly lent = new WeakSet<Uint8Array>();

  /** The chunk's whole buffer must have no other use. */
  lend(chunk: Uint8Array): Uint8Array {
    this.lent.add(chunk);
    return chunk;
  }

  /** The pieces in chunks of bounded size. A chunk is lent unless it may be a view of what the parser reads. */
  *read(source: ByteSource, pieces: readonly Piece[]): Generator<Uint8Array> {
    for (const piece of pieces) {
      if (piece instanceof Uint8Array) yield piece;
      else
        for (let done = 0; done < piece.length; done += CHUNK) {
          const size = Math.min(CHUNK, piece.length - done);
          const chunk = source.read(piece.offset + done, size);
          yield source instanceof FileSource && size >= BLOCK ? this.lend(chunk) : chunk;
        }
    }
  }

  /** Lets the consumer of these chunks say when it has spent them. */
  over<Given extends Chunks>(chunks: Given): Given & Chunks {
    return Object.assign(chunks, { spent: (spent: readonly Uint8Array[]) => this.free(spent) });
  }

  /** Any chunk that was not lent is left alone. */
  private free(chunks: readonly Uint8Array[]): void {
    for (const chunk of chunks) if (this.lent.delete(chunk)) (chunk.buffer as ArrayBuffer).transfer(0);
  }
}
