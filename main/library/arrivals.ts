import type { LibraryContext } from './context';

/** A study stops counting as arriving after this long without an object, though its sender is still connected. */
const SILENCE_MS = 60_000;
/** Bridges the gaps of a sender that opens one association for each image. */
const LINGER_MS = 1500;

interface Arrival {
  timer: NodeJS.Timeout;
  open: boolean;
  broken: boolean;
  /** An earlier transfer broke off, and this one has yet to bring an image that was lacking. */
  stillShort: boolean;
}

/** Which studies are being added to, and whether each transfer came to a proper end. */
export class Arrivals {
  private readonly studies = new Map<string, Arrival>();

  constructor(private readonly context: LibraryContext) {}

  has(studyUid: string): boolean {
    return this.studies.has(studyUid);
  }

  /** `ifBroken` is what the study will say unless the transfer ends well. */
  objectComing(studyUid: string, ifBroken: string): void {
    const { state } = this.context;
    const known = this.studies.get(studyUid);
    const stillShort = known?.stillShort ?? state.hasUnfinishedTransfer(studyUid);
    if (!known?.open) this.record(() => state.transferStarted(studyUid, ifBroken));
    this.keep(studyUid, { open: true, broken: known?.broken ?? false, stillShort }, SILENCE_MS);
  }

  /** A transfer that brings only a report or a presentation state does not make up for a broken one. */
  imageCame(studyUid: string): void {
    const known = this.studies.get(studyUid);
    if (known) known.stillShort = false;
  }

  transferEnded(studyUids: Iterable<string>, broken: boolean, linger: boolean): void {
    for (const uid of studyUids) {
      const known = this.studies.get(uid);
      const arrival = {
        open: false,
        broken: broken || (known?.broken ?? false),
        stillShort: known?.stillShort ?? false,
      };
      const { state } = this.context;
      if (broken && !state.hasUnfinishedTransfer(uid))
        this.record(() => state.transferStarted(uid, 'A transfer broke off, so images may be missing.'));
      if (!arrival.broken && !arrival.stillShort) this.record(() => state.transferCompleted(uid));
      this.keep(uid, arrival, linger && !broken ? LINGER_MS : 0);
    }
  }

  /** On a full disk the mark cannot be written, which must not stop a refusal from being answered. */
  private record(write: () => void): void {
    try {
      write();
    } catch {
      // See above.
    }
  }

  private keep(studyUid: string, arrival: Omit<Arrival, 'timer'>, milliseconds: number): void {
    clearTimeout(this.studies.get(studyUid)?.timer);
    const end = (): void => {
      this.studies.delete(studyUid);
      this.context.observer.studyChanged(studyUid);
    };
    if (milliseconds === 0) end();
    else this.studies.set(studyUid, { ...arrival, timer: setTimeout(end, milliseconds).unref() });
  }

  /** Notes against a study that one of its objects did not get in. */
  missed(studyUid: string, instanceUid: string, reason: string): void {
    this.record(() => {
      if (!this.context.catalog.instance(instanceUid))
        this.context.state.addShortfall(studyUid, instanceUid, reason);
    });
    this.context.observer.studyChanged(studyUid);
  }

  madeGood(instanceUid: string): void {
    this.record(() => this.context.state.instanceArrived(instanceUid));
  }

  close(): void {
    for (const { timer } of this.studies.values()) clearTimeout(timer);
    this.studies.clear();
  }
}
