import { concatBytes } from '#app/dicom/byte-source';
import { encodeFileHeader } from '#app/dicom/write-file';
import { identifyHead } from '../files/identify';
import type { Arrivals } from './arrivals';
import type { LibraryContext } from './context';
import type { Description } from './description';
import { takeIn } from './intake';
import type { Announcement, Outcome, Receiver } from './outcome';

const HEAD_BYTES = 32 * 1024;
/** Smaller buffers may come from Node's shared pool. */
const OWN_BUFFER_BYTES = 16 * 1024;
const MAX_HEAD_CHUNKS = 4096;

/** One object on the wire. It can be read on after its first reader gave up, and remembers how it began. */
class Incoming {
  failure: { error: unknown } | undefined;
  private ended = false;
  private readonly source: AsyncIterator<Uint8Array>;
  private readonly head: Uint8Array[];
  private headLength = 0;
  private lastSpent: ArrayBufferLike | undefined;

  constructor(header: Uint8Array, data: AsyncIterable<Uint8Array>) {
    this.head = [header];
    this.source = data[Symbol.asyncIterator]();
  }

  private async pull(): Promise<Uint8Array | undefined> {
    try {
      const { done, value } = await this.source.next();
      if (done) return void (this.ended = true);
      if (this.headLength < HEAD_BYTES && this.head.length < MAX_HEAD_CHUNKS) this.head.push(value);
      this.headLength += value.length;
      return value;
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    yield this.head[0]!;
    for (let chunk = await this.pull(); chunk; chunk = await this.pull()) yield chunk;
  }

  /**
   * Frees each socket buffer as soon as a later one has been written, which saves a fifth of the work of
   * leaving them to the collector. The first and last may hold other messages' bytes, and are never freed.
   */
  spent(chunks: readonly Uint8Array[]): void {
    for (const { buffer } of chunks) {
      const earlier = this.lastSpent;
      this.lastSpent = buffer;
      if (earlier === buffer || !(earlier instanceof ArrayBuffer) || earlier.byteLength <= OWN_BUFFER_BYTES)
        continue;
      if (!this.head.some((chunk) => chunk.buffer === earlier)) earlier.transfer(0);
    }
  }

  async drain(): Promise<void> {
    while (!this.ended && !this.failure) await this.pull().catch(() => undefined);
  }

  studyUid(): string | undefined {
    return identifyHead(concatBytes(this.head))?.studyUid;
  }
}

/** Takes in what the Storage SCP receives. */
export class NetworkReceiver implements Receiver {
  constructor(
    private readonly context: LibraryContext,
    private readonly arrivals: Arrivals,
    private readonly ready: () => Promise<void>,
  ) {}

  async receive(announcement: Announcement, data: AsyncIterable<Uint8Array>): Promise<Outcome> {
    const { callingAeTitle: sender, sopInstanceUid: uid } = announcement;
    const { arrivals } = this;
    await this.ready();
    const incoming = new Incoming(encodeFileHeader({ ...announcement, sourceAeTitle: sender }), data);
    const seen: { description?: Description; startsTransfer?: boolean } = {};
    const outcome = await takeIn(this.context, incoming, {
      origin: { sender, callingAeTitle: sender },
      announcement,
      identified: (description) => {
        seen.description = description;
        seen.startsTransfer = arrivals.objectComing(
          description,
          `The transfer from ${sender} broke off, so images may be missing.`,
        );
      },
    });
    await incoming.drain();

    const named = seen.description?.study.StudyInstanceUID;
    if (outcome.kind === 'stored') arrivals.objectStored(seen.description!);
    // The association reports the end of the transfer only for studies that it delivered to.
    if (seen.startsTransfer && (outcome.kind === 'rejected' || outcome.studyUid !== named))
      arrivals.transferEnded([named!], false, false);
    if (outcome.kind !== 'rejected') return outcome;

    const studyUid = named ?? incoming.studyUid();
    const reason = incoming.failure ? `The transfer from ${sender} broke off.` : `Refused: ${outcome.reason}`;
    if (studyUid) arrivals.missed({ studyUid, uid }, reason);
    if (incoming.failure) throw incoming.failure.error;
    this.context.observer.notify(sender, `Object ${uid} was refused. ${outcome.reason}`);
    return outcome;
  }
}
