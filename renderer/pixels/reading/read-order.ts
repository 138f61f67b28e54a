import { parse } from 'devalue';
import { messageOf, type FailureKind } from '#app/base/errors';
import { fromSteps } from '#app/base/word-steps';
import { RECORD_PREFIX_BYTES, type FrameOrder, type RecordHead } from '#app/contract/frame-stream';
import { viewOf } from '#app/dicom/byte-source';
import type { Frame } from '#app/imaging/frame';
import { readFrame, type EncodedFrame } from '#app/imaging/read-frame';
import { copyToShared } from '#app/imaging/stored-values';
import { parsePlain } from './parse-plain';

export type Outcome =
  | { kind: 'frame'; frame: Frame }
  | { kind: 'failure'; failure: FailureKind; message: string }
  /** It is to be ordered again, as `scanned`. */
  | { kind: 'odd' };

export type Decode = (encoded: EncodedFrame, index: number) => Promise<Frame>;

/** A stream cannot be read straight into shared memory, so records land in buffers that are used again. */
const spare: ArrayBuffer[] = [];
const decoder = new TextDecoder();

async function unpacked(body: Uint8Array): Promise<Uint8Array> {
  const inflated = new Response(body.slice()).body!.pipeThrough(new DecompressionStream('deflate'));
  return fromSteps(new Uint8Array(await new Response(inflated).arrayBuffer()));
}

async function outcomeOf(
  head: RecordHead,
  sent: Uint8Array,
  frameNumber: number,
  decode: (encoded: EncodedFrame) => Promise<Frame>,
): Promise<Outcome> {
  if (head.kind === 'failure') return head;
  try {
    const body = head.packed ? await unpacked(sent) : sent;
    const file = head.kind === 'file' ? parsePlain(body) : undefined;
    const encoded =
      head.kind === 'frame' ? { ...head.encoded, bytes: body } : file && readFrame(file, frameNumber);
    if (!encoded) return { kind: 'odd' };
    // Samples that need no decoding are masked where they are, so this is their only copy.
    const frame = await decode(
      encoded.codec === 'native' ? { ...encoded, bytes: copyToShared(encoded.bytes) } : encoded,
    );
    const isShared = frame.pixels.buffer instanceof SharedArrayBuffer;
    return { kind: 'frame', frame: isShared ? frame : { ...frame, pixels: copyToShared(frame.pixels) } };
  } catch (error) {
    return { kind: 'failure', failure: 'failed', message: messageOf(error) };
  }
}

/** Gives the outcome of each frame in turn. It throws if the order is refused, or the stream breaks. */
export async function* readOrder(
  address: string,
  order: FrameOrder,
  decode: Decode,
  signal?: AbortSignal,
): AsyncGenerator<Outcome> {
  // As plain text, the order needs no preflight.
  const response = await fetch(address, {
    method: 'POST',
    body: JSON.stringify(order),
    cache: 'no-store',
    signal,
  });
  if (!response.ok) throw new Error(`The order was refused with status ${response.status}.`);
  const reader = response.body!.getReader({ mode: 'byob' });
  let buffer = spare.pop() ?? new ArrayBuffer(RECORD_PREFIX_BYTES);
  const read = async (length: number): Promise<Uint8Array> => {
    if (buffer.byteLength < length) buffer = new ArrayBuffer(length + (length >> 4));
    const { value } = await reader.read(new Uint8Array(buffer, 0, length), { min: length });
    if (value?.length !== length) throw new Error('The stream ended early.');
    buffer = value.buffer;
    return value;
  };
  let prefix = await read(RECORD_PREFIX_BYTES);
  for (const [index, { frame }] of order.frames.entries()) {
    const [headLength, bodyLength] = [viewOf(prefix).getUint32(0, true), viewOf(prefix).getUint32(4, true)];
    const record = await read(headLength + bodyLength);
    const head = parse(decoder.decode(record.subarray(0, headLength))) as RecordHead;
    yield await outcomeOf(head, record.subarray(headLength), frame, (encoded) => decode(encoded, index));
    if (index + 1 < order.frames.length) prefix = await read(RECORD_PREFIX_BYTES);
  }
  // Reading to the end keeps the connection for the next order.
  const { value } = await reader.read(new Uint8Array(buffer));
  if (value) spare.push(value.buffer);
}
