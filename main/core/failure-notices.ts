import type { Job } from '#app/contract/jobs';
import { counted } from '#app/base/counted';

const FIRST_PERIOD_MS = 60_000;
const LONGEST_PERIOD_MS = 3_600_000;
const REASONS_SHOWN = 3;

type Failure = Pick<Job, 'id' | 'kind' | 'peer' | 'message' | 'owed'>;

/**
 * Tells of a node's first failed job at once, and of those that follow in one notice a period, since only so many
 * notices are kept. The period doubles for as long as failures go on.
 */
export class FailureNotices {
  private readonly periods = new Map<string, { untold: Map<number, Failure>; timer: NodeJS.Timeout }>();

  constructor(private readonly notify: (subject: string, message: string) => void) {}

  add(job: Failure): void {
    const period = this.periods.get(job.peer);
    if (period) return void period.untold.set(job.id, job);
    this.tell([job]);
    this.begin(job.peer, FIRST_PERIOD_MS);
  }

  close(): void {
    for (const peer of [...this.periods.keys()]) this.end(peer);
  }

  private begin(peer: string, length: number): void {
    const timer = setTimeout(() => {
      if (this.end(peer) > 0) this.begin(peer, Math.min(2 * length, LONGEST_PERIOD_MS));
    }, length).unref();
    this.periods.set(peer, { untold: new Map(), timer });
  }

  /** Returns how many failures it told of. */
  private end(peer: string): number {
    const { untold, timer } = this.periods.get(peer)!;
    clearTimeout(timer);
    this.periods.delete(peer);
    if (untold.size > 0) this.tell([...untold.values()]);
    return untold.size;
  }

  private tell(jobs: Failure[]): void {
    const { id, kind, peer, message, owed } = jobs[0]!;
    if (jobs.length === 1)
      return this.notify(
        `Job ${id} (${kind}, ${peer}) failed`,
        owed ? `${message} It is still owed.` : message,
      );
    const reasons = [...new Set(jobs.map((job) => job.message))];
    const owing = jobs.filter((job) => job.owed).length;
    const sentences = [
      ...reasons.slice(0, REASONS_SHOWN),
      reasons.length > REASONS_SHOWN &&
        `The jobs give ${counted(reasons.length - REASONS_SHOWN, 'other reason')}.`,
      owing > 0 && `${counted(owing, 'is', 'are')} still owed.`,
    ];
    this.notify(`${jobs.length} more jobs for ${peer} failed`, sentences.filter(Boolean).join(' '));
  }
}
