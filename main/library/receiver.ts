import { encodeFileHeader } from '#app/dicom/write-file';
import type { Arrivals } from './arrivals';
import type { LibraryContext } from './context';
import type { Description } from './description';
import { takeIn } from './intake';
import type { Announcement, Outcome, Receiver } from './outcome';

const MAX_REMEMBERED_SENDERS = 1000;

/** Takes in what the Storage SCP receives. */
export class NetworkReceiver implements Receiver {
  /** An object too damaged to name its study most likely belongs to the one its sender was just delivering. */
  private readonly lastStudies = new Map<string, string>();

  constructor(
    private readonly context: LibraryContext,
    private readonly arrivals: Arrivals,
    private readonly ready: () => Promise<void>,
  ) {}

  async receive(announcement: Announcement, data: AsyncIterable<Uint8Array>): Promise<Outcome> {
    const { callingAeTitle } = announcement;
    await this.ready();
    const source = data[Symbol.asyncIterator]();
    const transfer: { ended: boolean; failure?: { error: unknown }; description?: Description } = {
      ended: false,
    };
    const pull = async (): Promise<Uint8Array | undefined> => {
      try {
        const { done, value } = await source.next();
        transfer.ended = done === true;
        return done ? undefined : value;
      } catch (error) {
        transfer.failure = { error };
        throw error;
      }
    };
    async function* file(): AsyncGenerator<Uint8Array> {
      yield encodeFileHeader({ ...announcement, sourceAeTitle: callingAeTitle });
      for (let chunk = await pull(); chunk; chunk = await pull()) yield chunk;
    }

    const outcome = await takeIn(this.context, file(), {
      origin: { sender: callingAeTitle, callingAeTitle },
      announcement,
      identified: (description) => {
        transfer.description = description;
        this.arrivals.objectComing(
          description.study.StudyInstanceUID,
          `The transfer from ${callingAeTitle} broke off, so images may be missing.`,
        );
      },
    });
    if (transfer.failure) throw transfer.failure.error;
    while (!transfer.ended) await pull();

    if (outcome.kind === 'rejected') this.refused(announcement, outcome.reason, transfer.description);
    else this.accepted(callingAeTitle, outcome, transfer.description!);
    return outcome;
  }

  private accepted(sender: string, { studyUid }: { studyUid: string }, description: Description): void {
    if (description.frames.length > 0) this.arrivals.imageCame(studyUid);
    // A repair gave it another study UID.
    if (studyUid !== description.study.StudyInstanceUID)
      this.arrivals.transferEnded([description.study.StudyInstanceUID], false, false);
    if (this.lastStudies.size >= MAX_REMEMBERED_SENDERS) this.lastStudies.clear();
    this.lastStudies.set(sender, studyUid);
  }

  private refused(
    { callingAeTitle, sopInstanceUid }: Announcement,
    reason: string,
    description: Description | undefined,
  ): void {
    this.context.observer.notify(callingAeTitle, `Object ${sopInstanceUid} was refused. ${reason}`);
    const last = this.lastStudies.get(callingAeTitle);
    const named = description?.study.StudyInstanceUID;
    const studyUid = named ?? (last && this.arrivals.has(last) ? last : undefined);
    if (studyUid) this.arrivals.missed(studyUid, sopInstanceUid, `Refused: ${reason}`);
    // The association does not learn this study's UID, so it will not report the transfer's end.
    if (named && named !== last) this.arrivals.transferEnded([named], false, false);
  }
}
