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

/** Counts an attempt as failed from its start, so that parallel guesses cannot exceed the limit. Throws if there were too many. */
export function beginAttempt(db: Database, attempt: Attempt): void {
  const { name, place, at } = attempt;
  db.run('DELETE FROM attempts WHERE at <= ?', at - ATTEMPT_WINDOW_MS);
  const recent = db.all<Attempt>(
    'SELECT * FROM attempts WHERE name = ? OR place = ? ORDER BY at',
    name,
    place,
  );
  for (const [most, counts] of limits) {
    const blocking = recent.filter((earlier) => counts(earlier, attempt)).at(-most);
    if (!blocking) continue;
    const minutes = Math.ceil((blocking.at + ATTEMPT_WINDOW_MS - at) / 60_000);
    throw new RequestError('refused', `There were too many wrong attempts. Try again in ${minutes} min.`);
  }
  db.insert('attempts', { name, place, at });
}
