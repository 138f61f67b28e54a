import { concatBytes } from '#app/dicom/byte-source';
import { encodeFileHeader } from '#app/dicom/write-file';
import type { Deidentifier } from '../deidentify/file';
import { deidentifierOnReceipt } from '../deidentify/station';
import { identifyHead, type Identity } from '../files/identify';
import { assumedCharacterSet } from './arrival-form';
import type { Arrivals } from './arrivals';
import type { LibraryContext } from './context';
import type { Description } from './description';
import { takeIn, type IntakeOptions } from './intake';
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

  /** `header` makes a file of a bare data set, whose buffers are handed over. */
  constructor(
    private readonly header: Uint8Array | undefined,
    data: AsyncIterable<Uint8Array>,
  ) {
    this.head = header ? [header] : [];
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
    if (this.header) yield this.header;
    for (let chunk = await this.pull(); chunk; chunk = await this.pull()) yield chunk;
  }

  /**
   * Frees each socket buffer as soon as a later one has been written, which saves a fifth of the work of
   * leaving them to the collector. The first and last may hold other messages' bytes, and are never freed.
   */
  spent(chunks: readonly Uint8Array[]): void {
    if (!this.header) return;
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

  identity(): Identity | undefined {
    return identifyHead(concatBytes(this.head));
  }
}

/** Takes in what the Storage SCP and the web clients receive. */
export class NetworkReceiver implements Receiver {
  constructor(
    private readonly context: LibraryContext,
    private readonly arrivals: Arrivals,
    private readonly ready: () => Promise<void>,
  ) {}

  async receive(announcement: Announcement, data: AsyncIterable<Uint8Array>): Promise<Outcome> {
    const { callingAeTitle: sender } = announcement;
    const origin = { sender, callingAeTitle: sender };
    const header = encodeFileHeader({
      ...announcement,
      sourceAeTitle: sender,
      assumedCharacterSet: assumedCharacterSet(this.context.settings(), origin),
    });
    const deidentifier = (): Deidentifier | undefined => deidentifierOnReceipt(this.context, sender);
    return this.take(new Incoming(header, data), { origin, announcement, deidentifier });
  }

  /** As `receive`, for a whole Part 10 file. Its chunks stay the caller's, who also reports the end of the transfer. */
  async receiveFile(sender: string, file: AsyncIterable<Uint8Array>): Promise<Outcome> {
    const origin = { sender };
    const characterSet = assumedCharacterSet(this.context.settings(), origin);
    return this.take(new Incoming(undefined, file), { origin, characterSet });
  }

  private async take(incoming: Incoming, options: IntakeOptions): Promise<Outcome> {
    const { sender } = options.origin;
    const { arrivals } = this;
    await this.ready();
    const seen: { description?: Description; startsTransfer?: boolean } = {};
    const outcome = await takeIn(this.context, incoming, {
      ...options,
      compression: this.context.settings().intake.compression,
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

    const identity = seen.description ? undefined : incoming.identity();
    const studyUid = named ?? identity?.studyUid;
    const uid =
      options.announcement?.sopInstanceUid ?? seen.description?.instance.SOPInstanceUID ?? identity?.uid;
    const reason = incoming.failure ? `The transfer from ${sender} broke off.` : `Refused: ${outcome.reason}`;
    if (studyUid && uid) arrivals.missed({ studyUid, uid }, reason);
    if (incoming.failure) throw incoming.failure.error;
    this.context.observer.notify(
      sender,
      `${uid ? `Object ${uid}` : 'An object'} was refused. ${outcome.reason}`,
    );
    return outcome;
  }
}
