import { RequestError } from '#app/base/errors';
import type { Database } from '../../library/database';

export const ATTEMPT_WINDOW_MS = 15 * 60_000;
/** This machine's window and command line, as a place that attempts come from. */
export const HERE = '';

interface Attempt {
  name: string;
  place: string;
  at: number;
}

/** Guessing from the network never shuts anyone out of this machine's own window. */
const limits: [most: number, counts: (earlier: Attempt, now: Attempt) => boolean][] = [
  [5, (earlier, now) => earlier.name === now.name && earlier.place === now.place],
  [20, (earlier, now) => earlier.place === now.place && now.place !== HERE],
  [50, (earlier, now) => earlier.name === now.name && earlier.place !== HERE && now.place !== HERE],
];

export class TooManyAttempts extends RequestError {
  constructor(readonly minutes: number) {
    super('refused', `There were too many wrong attempts. Try again in ${minutes} min.`);
  }
}

/** Throws if there were too many wrong attempts. */
export function checkAttempts(db: Database, attempt: Attempt): void {
  const { name, place, at } = attempt;
  const recent = db.all<Attempt>(
    'SELECT * FROM attempts WHERE (name = ? OR place = ?) AND at > ? ORDER BY at',
    name,
    place,
    at - ATTEMPT_WINDOW_MS,
  );
  for (const [most, counts] of limits) {
    const blocking = recent.filter((earlier) => counts(earlier, attempt)).at(-most);
    if (blocking) throw new TooManyAttempts(Math.ceil((blocking.at + ATTEMPT_WINDOW_MS - at) / 60_000));
  }
}

/** Counts an attempt as failed from its start, so that parallel guesses cannot exceed the limit. */
export function beginAttempt(db: Database, attempt: Attempt): void {
  db.run('DELETE FROM attempts WHERE at <= ?', attempt.at - ATTEMPT_WINDOW_MS);
  checkAttempts(db, attempt);
  db.insert('attempts', { ...attempt });
}
