import type { JobProfile, ReceiptValues } from '#app/contract/rules/rules';
import { concatBytes } from '#app/dicom/byte-source';
import { findStorageClass } from '#app/dicom/sop-classes';
import { encodeFileHeader } from '#app/dicom/write-file';
import { identifyHead, type Identity } from '../base/files/identify';
import { assumedCharacterSet } from './arrival-form';
import type { Arrivals } from './arrivals';
import type { LibraryContext, Rewriter } from './context';
import type { Correction } from './corrections';
import type { Description } from './description';
import { takeIn, type IntakeOptions } from './intake';
import { profileFor } from './job-profiles';
import type { Origin } from './origin';
import type { Announcement, Outcome, Receiver } from './outcome';
import { needsArrivals } from './provenance';
import { setsValues, valuesOnReceipt } from './receipt-values';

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
    const { context } = this;
    const { callingAeTitle: sender, calledAeTitle, isMoved = false } = announcement;
    const { rules } = context.settings();
    const isRecall = context.retrievals.recalls(announcement.sopInstanceUid);
    const origin = { sender, callingAeTitle: sender, calledAeTitle, isRemote: true, isRecall, isMoved };
    const header = encodeFileHeader({
      ...announcement,
      sourceAeTitle: sender,
      receivingAeTitle: needsArrivals(rules) ? calledAeTitle : undefined,
      assumedCharacterSet:
        announcement.assumedCharacterSet ?? assumedCharacterSet(this.context.settings(), origin),
    });
    const incoming = new Incoming(header, data);
    // What was in the library comes back as it was, whatever is now asked of newcomers.
    if (isRecall) return this.take(incoming, { origin, announcement, validation: 'off' });
    const profile = profileFor(rules, calledAeTitle);
    const deidentifier = (): Rewriter | undefined =>
      context.observer.deidentifierOnReceipt?.(sender, profile?.deidentify ?? '');
    let values: Correction['values'] = {};
    const outcome = await this.take(incoming, {
      ...(profile &&
        setsValues(profile, calledAeTitle) && {
          correction: (description) => {
            values = this.valuesFor(profile, description);
            return {
              values,
              reason: 'COERCE',
              author: { who: `Job profile ${profile.name}`, why: 'Set on receipt.' },
            };
          },
        }),
      origin,
      announcement,
      deidentifier,
      validation: profile?.validation === 'station' ? undefined : profile?.validation,
      unwanted: profile && ((description) => this.dropsReport(profile, description, sender)),
    });
    const isCoerced = outcome.kind === 'stored' && Object.keys(values).length > 0;
    return isCoerced ? { alteration: 'values-changed', ...outcome } : outcome;
  }

  private valuesFor(profile: JobProfile, { study, instance }: Description): Correction['values'] {
    if (findStorageClass(instance.SOPClassUID)?.kind === 'non-patient') return {};
    const values = Object.entries(valuesOnReceipt(profile, study)) as [keyof ReceiptValues, string][];
    // A study that came without these values stays of one piece, and its re-sent objects stay duplicates.
    const known = this.context.catalog.study(study.StudyInstanceUID);
    return Object.fromEntries(values.filter(([keyword]) => known?.[keyword] !== study[keyword]));
  }

  private dropsReport(
    { name, keepReports }: JobProfile,
    { study, instance }: Description,
    sender: string,
  ): boolean {
    if (keepReports || findStorageClass(instance.SOPClassUID)?.kind !== 'report') return false;
    const message = `Did not keep the report ${instance.SOPInstanceUID}.`;
    const entry = { rule: name, studyUid: study.StudyInstanceUID, subject: sender, message, failed: false };
    this.context.state.rules.record({ kind: 'profiles', ...entry });
    return true;
  }

  /** As `receive`, for a whole Part 10 file. Its chunks stay the caller's, who also reports the end of the transfer. */
  async receiveFile(sender: string, file: AsyncIterable<Uint8Array>): Promise<Outcome> {
    const origin: Origin = { sender, isRemote: true };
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
        options.origin.isRecall ??= this.context.retrievals.recalls(description.instance.SOPInstanceUID);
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
    if (outcome.cause === 'locked' && studyUid) {
      const message = `Refused the object ${uid} from ${sender}.`;
      this.context.state.rules.record({
        kind: 'lock',
        rule: '',
        studyUid,
        subject: '',
        message,
        failed: false,
      });
    }
    if (incoming.failure) throw incoming.failure.error;
    this.context.observer.notify(
      sender,
      `${uid ? `Object ${uid}` : 'An object'} was refused. ${outcome.reason}`,
    );
    return outcome;
  }
}
