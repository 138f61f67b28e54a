import type { Identity } from '../base/files/identify';
import type { LibraryContext } from './context';
import type { Description } from './description';

/** A study stops counting as arriving after this long without an object, though its sender is still connected. */
const SILENCE_MS = 60_000;
/** Bridges the gaps of a sender that opens one association for each image. */
const LINGER_MS = 1500;

interface SeriesArrival {
  /** An earlier transfer broke off in this series. */
  wasShort: boolean;
  offered: number;
  gained: boolean;
}

interface Arrival {
  timer?: NodeJS.Timeout;
  /** The latest last. */
  series: Map<string, SeriesArrival>;
}

/**
 * Which studies are being added to, and which may lack objects. A series is marked when its first object
 * comes and cleared when the transfer ends properly, so that a crash leaves the mark in place.
 */
export class Arrivals {
  private readonly studies = new Map<string, Arrival>();
  private readonly expected = new Set<{ studyUid: string }>();

  constructor(private readonly context: LibraryContext) {}

  has(studyUid: string): boolean {
    return this.studies.has(studyUid) || [...this.expected].some((one) => one.studyUid === studyUid);
  }

  /** The study counts as arriving until the result is disposed of, however long its sender pauses. */
  expect(studyUid: string): Disposable {
    const entry = { studyUid };
    this.expected.add(entry);
    return {
      [Symbol.dispose]: () => {
        this.expected.delete(entry);
        this.context.observer.studyChanged(studyUid);
      },
    };
  }

  /** `ifBroken` is what the study will say unless the transfer ends well. Returns whether this starts a transfer. */
  objectComing({ study, series }: Description, ifBroken: string): boolean {
    const [studyUid, seriesUid] = [study.StudyInstanceUID, series.SeriesInstanceUID];
    const arrival: Arrival = this.studies.get(studyUid) ?? { series: new Map() };
    const starts = arrival.series.size === 0;
    let progress = arrival.series.get(seriesUid);
    if (!progress) {
      const fresh: SeriesArrival = (progress = { wasShort: false, offered: 0, gained: false });
      this.record(
        () => (fresh.wasShort = !this.context.state.transferStarted(studyUid, seriesUid, ifBroken)),
      );
    }
    progress.offered++;
    arrival.series.delete(seriesUid);
    arrival.series.set(seriesUid, progress);
    this.keep(studyUid, arrival, SILENCE_MS);
    return starts;
  }

  objectStored({ study, series }: Description): void {
    const progress = this.studies.get(study.StudyInstanceUID)?.series.get(series.SeriesInstanceUID);
    if (progress) progress.gained = true;
  }

  /** A break leaves the series that was being sent marked, until a transfer adds to it or brings all of it again. */
  transferEnded(studyUids: Iterable<string>, broken: boolean, linger: boolean): void {
    const { state, catalog } = this.context;
    for (const studyUid of studyUids) {
      const arrival: Arrival = this.studies.get(studyUid) ?? { series: new Map() };
      const series = [...arrival.series];
      this.record(() => {
        // Another sender of the same study has already ended, and cleared the marks.
        if (broken && series.length === 0)
          state.transferStarted(studyUid, '', 'A transfer broke off, so images may be missing.');
        for (const [seriesUid, { wasShort, offered, gained }] of broken ? series.slice(0, -1) : series) {
          if (!wasShort || gained || offered >= catalog.seriesSize(seriesUid))
            state.transferCompleted(studyUid, seriesUid);
        }
      });
      arrival.series.clear();
      this.keep(studyUid, arrival, linger && !broken ? LINGER_MS : 0);
    }
  }

  /** Notes against a study that one of its objects did not get in. */
  missed({ studyUid, uid }: Identity, reason: string): void {
    this.record(() => {
      if (!this.context.catalog.instance(uid)) this.context.state.addShortfall(studyUid, uid, reason);
    });
    this.context.observer.studyChanged(studyUid);
  }

  madeGood(uid: string): void {
    this.record(() => this.context.state.instanceArrived(uid));
  }

  /** On a full disk the mark cannot be written, which must not stop a refusal from being answered. */
  private record(write: () => unknown): void {
    try {
      write();
    } catch {
      // See above.
    }
  }

  private keep(studyUid: string, arrival: Arrival, milliseconds: number): void {
    clearTimeout(arrival.timer);
    const end = (): void => {
      this.studies.delete(studyUid);
      this.context.observer.studyChanged(studyUid);
    };
    if (milliseconds === 0) return end();
    arrival.timer = setTimeout(end, milliseconds).unref();
    this.studies.set(studyUid, arrival);
  }

  close(): void {
    for (const { timer } of this.studies.values()) clearTimeout(timer);
    this.studies.clear();
  }
}
