import type { IncomingMessage, ServerResponse } from 'node:http';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { constants, deflateSync } from 'node:zlib';
import { stringify } from 'devalue';
import { z } from 'zod';
import { toSteps } from '#app/base/word-steps';
import {
  MOST_FRAMES_ORDERED,
  RECORD_PREFIX_BYTES,
  type FrameOrder,
  type ObjectPlace,
  type OrderedFrame,
  type RecordHead,
} from '#app/contract/frame-stream';
import { MAX_ELEMENTS } from '#app/dicom/parse-data-set';
import { readFrame } from '#app/imaging/read-frame';
import { FrameRef } from '#app/imaging/references';
import { revisionOf } from '../base/files/revision';
import { failureOf } from '../base/files/system-errors';
import { OpenFiles } from '../codecs/pictures/open-files';

/** Answers `objects.locate` in the name of whoever made the order. */
export type Locate = (objects: { source: string; uid: string }[]) => Promise<ObjectPlace[]>;

/** One page that orders frames. */
export interface Reader {
  locate: Locate;
  /** It is across a network, so its frames are compressed. */
  packs: boolean;
  /** Its orders that someone waits for. Its others pause meanwhile, but no other reader's do. */
  urgent: Set<Promise<void>>;
}

const Order: z.ZodType<FrameOrder> = z.object({
  urgent: z.boolean(),
  frames: z
    .array(FrameRef.extend({ scanned: z.boolean().optional() }))
    .min(1)
    .max(MOST_FRAMES_ORDERED),
});

const MAX_ORDER_BYTES = 2 ** 17;
/** No file of this size can pass the scanner's limit of elements, which the page's parser lacks. */
const MAX_WHOLE_BYTES = 8 * MAX_ELEMENTS;
const CHUNK_BYTES = 2 ** 20;
/** Small records are gathered up to this, since each write wakes two other processes. */
const FLUSH_BYTES = 2 ** 18;
const MOST_SPARE_CHUNKS = 4;

function isCurrent(place: ObjectPlace): boolean {
  if (!('path' in place)) return true;
  try {
    const now = revisionOf(place.path);
    return now === (place.revision ?? now);
  } catch {
    return false;
  }
}

/** Undefined for what is compressed already, or is noise. */
function packed(body: Uint8Array): Uint8Array | undefined {
  const bytes = deflateSync(toSteps(body), { level: 1, strategy: constants.Z_RLE, chunkSize: 2 ** 17 });
  return bytes.length < 0.9 * body.length ? bytes : undefined;
}

/** Writes records through one buffer, and goes on only when the socket has taken it. */
class RecordWriter {
  private used = 0;

  constructor(
    private readonly response: ServerResponse,
    private readonly chunk: Buffer,
    private readonly pause: () => Promise<void>,
    private readonly packs: boolean,
  ) {}

  async record(head: RecordHead, body: Uint8Array = new Uint8Array(0)): Promise<void> {
    const smaller = this.packs && head.kind !== 'failure' && packed(body);
    await this.head(smaller ? { ...head, packed: true } : head, (smaller || body).length);
    await this.add(smaller || body);
  }

  /** False, with nothing written, if it cannot be sent whole. */
  async file(path: string): Promise<boolean> {
    let descriptor: number;
    try {
      descriptor = openSync(path, 'r');
    } catch {
      return false;
    }
    try {
      const stats = fstatSync(descriptor);
      if (!stats.isFile() || stats.size > MAX_WHOLE_BYTES) return false;
      if (this.packs) return await this.record({ kind: 'file' }, readFileSync(descriptor)).then(() => true);
      await this.head({ kind: 'file' }, stats.size);
      for (let at = 0; at < stats.size;) {
        if (this.used === this.chunk.length) await this.flush();
        const length = Math.min(stats.size - at, this.chunk.length - this.used);
        const count = readSync(descriptor, this.chunk, this.used, length, at);
        if (count === 0) throw new Error('The file became shorter while it was being sent.');
        this.used += count;
        at += count;
      }
      return true;
    } finally {
      closeSync(descriptor);
    }
  }

  async flush(leastBytes = 1): Promise<void> {
    if (this.used >= leastBytes) await this.write(this.chunk.subarray(0, this.used));
  }

  private async head(head: RecordHead, bodyLength: number): Promise<void> {
    const bytes = Buffer.from(' '.repeat(RECORD_PREFIX_BYTES) + stringify(head));
    bytes.writeUInt32LE(bytes.length - RECORD_PREFIX_BYTES, 0);
    bytes.writeUInt32LE(bodyLength, 4);
    await this.add(bytes);
  }

  private async add(bytes: Uint8Array): Promise<void> {
    if (bytes.length < Math.min(FLUSH_BYTES, this.chunk.length - this.used)) {
      this.chunk.set(bytes, this.used);
      this.used += bytes.length;
      return;
    }
    await this.flush();
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
      await this.write(bytes.subarray(at, at + CHUNK_BYTES));
  }

  private async write(bytes: Uint8Array): Promise<void> {
    const { response } = this;
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const left = (): void => reject(new Error('The reader has left.'));
    response.once('close', left);
    if (response.destroyed) left();
    else response.write(bytes, (error) => (error ? reject(error) : resolve()));
    await promise.finally(() => response.off('close', left));
    this.used = 0;
    await this.pause();
  }
}

/**
 * Streams stored frames, as app/contract/frame-stream.ts sets out. Whoever mounts it has checked who asks. It reads
 * files on the calling thread, so that should not be the engine's.
 */
export class FrameRoute {
  private readonly files = new OpenFiles();
  private readonly spare: Buffer[] = [];

  async serve(request: IncomingMessage, response: ServerResponse, reader: Reader): Promise<void> {
    if (request.method !== 'POST') return void response.writeHead(405, { Allow: 'POST' }).end();
    if (!(Number(request.headers['content-length']) <= MAX_ORDER_BYTES))
      return void response.writeHead(413).end();
    const order = Order.safeParse(await json(request).catch(() => undefined)).data;
    if (!order) return void response.writeHead(400).end();
    response.writeHead(200, {
      'Content-Type': 'application/octet-stream',
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
    });
    const sent = this.send(order, response, reader).catch(() => void response.destroy());
    if (order.urgent) reader.urgent.add(sent);
    await sent;
    reader.urgent.delete(sent);
  }

  close(): void {
    this.files.close();
  }

  private async send(
    { urgent, frames }: FrameOrder,
    response: ServerResponse,
    reader: Reader,
  ): Promise<void> {
    const placesOf = (some: OrderedFrame[]): Promise<ObjectPlace[]> =>
      reader
        .locate(some.map(({ source, uid }) => ({ source, uid })))
        .catch((error: unknown) => some.map(() => failureOf(error)));
    const pause = async (): Promise<void> => {
      await nextTurn();
      if (!urgent) await Promise.all(reader.urgent);
    };
    const places = await placesOf(frames);
    const chunk = this.spare.pop() ?? Buffer.allocUnsafeSlow(CHUNK_BYTES);
    const writer = new RecordWriter(response, chunk, pause, reader.packs);
    if (!urgent) await pause();
    try {
      for (const [i, frame] of frames.entries()) {
        // A correction may have replaced the file while those before it were sent.
        const place = isCurrent(places[i]!) ? places[i]! : (await placesOf([frame]))[0]!;
        if (!('path' in place)) await writer.record({ kind: 'failure', ...place });
        else if (!place.whole || frame.scanned || !(await writer.file(place.path)))
          await writer.record(...(await this.scan(place.path, frame.frame)));
        await writer.flush(urgent ? 1 : FLUSH_BYTES);
      }
    } catch {
      // Within a record nothing can be said. The page sees the stream end there, and has that frame scanned.
    }
    await writer.flush();
    response.end();
    if (this.spare.length < MOST_SPARE_CHUNKS) this.spare.push(chunk);
  }

  /** Reads the byte ranges of one frame, and no other pixels. */
  private async scan(path: string, frameNumber: number): Promise<[RecordHead, Uint8Array?]> {
    try {
      const { bytes, ...encoded } = await this.files.use(path, (file) => readFrame(file, frameNumber));
      return [{ kind: 'frame', encoded }, bytes];
    } catch (error) {
      return [{ kind: 'failure', ...failureOf(error) }];
    }
  }
}
