import type { Database } from './database';

const HOUR = 3_600_000;
/** A running Viewbox looks at the clock every hour, so a longer gap means that it was off or the clock was set. */
const SHORTEST_LEAP = 2 * HOUR;
const MOST_LEAPS = 1000;

interface Leap {
  start: number;
  end: number;
}

/**
 * Judges how old things are, for whatever is erased with age. A clock that was set a year ahead cannot be told from
 * a year switched off, so a long leap counts only once the clock has gone on from it for the whole period.
 */
export class Clock {
  constructor(private readonly db: Database) {}

  /** Notes the time. `lastKnown` gives the latest time that a library with no reading yet is known to have seen. */
  read(lastKnown: () => number = Date.now): void {
    const now = Date.now();
    this.db.transaction(() => {
      const last = this.db.get<{ at: number }>('SELECT at FROM clock')?.at ?? lastKnown();
      this.db.run('INSERT OR REPLACE INTO clock VALUES (1, ?)', now);
      // Setting the clock back cancels the forward jumps that it undoes.
      this.db.run('DELETE FROM leaps WHERE start >= ?', now);
      this.db.run('UPDATE leaps SET end = ?1 WHERE end > ?1', now);
      if (now - last <= SHORTEST_LEAP) return;
      const id = this.db.insert('leaps', { start: Math.floor(last), end: now });
      this.db.run('DELETE FROM leaps WHERE id <= ?', id - MOST_LEAPS);
    });
  }

  /** What happened before the time that this returns is at least `period` milliseconds old. */
  cutoff(period: number): number {
    const now = Date.now();
    const last = this.db.get<{ at: number }>('SELECT at FROM clock')?.at ?? 0;
    const leaps = [
      ...(now - last > SHORTEST_LEAP ? [{ start: last, end: now }] : []),
      ...this.db.all<Leap>('SELECT start, end FROM leaps WHERE end > ? ORDER BY end DESC', now - period),
    ];
    // Nights and weekends are short beside a long period, and count at once.
    const doubtful = leaps.filter(({ start, end }) => start < now && end - start > period / 4);
    return doubtful.reduce((cutoff, { start, end }) => cutoff - (Math.min(end, now) - start), now - period);
  }
}
