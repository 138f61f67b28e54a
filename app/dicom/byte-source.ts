/** Random access to an object's bytes, so that one of any size can be parsed without being held. */
export interface ByteSource {
  readonly length: number;
  /** The range must lie within the source. The result stays valid, and must not be written to. */
  read(offset: number, length: number): Uint8Array;
}

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return { length: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
