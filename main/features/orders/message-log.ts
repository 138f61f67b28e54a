import { RequestError } from '#app/base/errors';
import type { ListQuery, LoggedMessage } from '#app/contract/orders/orders';
import type { Database } from '../../library/database';
import { foundBy } from './found-by';

const MAX_LOGGED_MESSAGES = 1_000_000;
export const MAX_LOGGED_CHARACTERS = 2 ** 18;

type Texts = { text: string; acknowledgement: string };

/** Every message that came, with its acknowledgement. */
export class MessageLog {
  constructor(
    private readonly db: Database,
    private readonly notify: (subject: string, message: string) => void,
  ) {}

  /** `sought` is what else a search should find it by. */
  add(entry: Omit<LoggedMessage, 'id'> & Texts, sought: string): number {
    const { feed, sender, type, controlId, code, outcome, text } = entry;
    const searchText = [feed, sender, type, controlId, code, outcome, sought].join(' ');
    const kept =
      text.length > MAX_LOGGED_CHARACTERS
        ? `${text.slice(0, MAX_LOGGED_CHARACTERS)}\r(The rest was not logged.)`
        : text;
    return this.db.insert('messages', { ...entry, text: kept, searchText });
  }

  amend(id: number, column: 'outcome' | 'warning', sentence: string): void {
    if (sentence)
      this.db.run(`UPDATE messages SET ${column} = trim(${column} || ' ' || ?) WHERE id = ?`, sentence, id);
  }

  warn(id: number, sentence: string): void {
    if (sentence) this.notify(this.nameOf(id), `${sentence} See message ${id} in the HL7 log.`);
    this.amend(id, 'warning', sentence);
  }

  /** As the audit trail and change records name it. */
  nameOf(id: number): string {
    const row = this.db.get<LoggedMessage>('SELECT type, sender FROM messages WHERE id = ?', id);
    return row ? `HL7 ${row.type} from ${row.sender}`.replace(/[\\^=\p{Cc}]/gu, ' ').slice(0, 64) : 'HL7';
  }

  /** Newest first. */
  search({ text, narrow, limit }: ListQuery): LoggedMessage[] {
    const condition = foundBy(this.db, text, {
      names: [],
      numbers: ['patientId', 'accession', 'controlId'],
      descriptions: ['searchText'],
      dates: ["strftime('%Y%m%d', at / 1000, 'unixepoch', 'localtime')"],
    });
    return this.db.all(
      `SELECT id, at, feed, sender, type, controlId, patientId, accession, code, outcome, warning FROM messages
       WHERE ${condition} AND ${narrow ? `(code <> 'AA' OR warning <> '')` : 1} ORDER BY id DESC LIMIT ?`,
      limit,
    );
  }

  texts(id: number): Texts {
    const row = this.db.get<Texts>('SELECT text, acknowledgement FROM messages WHERE id = ?', id);
    if (!row) throw new RequestError('not-found', 'The message is no longer in the log.');
    return row;
  }

  expire(before: number): void {
    const spared = 'id NOT IN (SELECT message FROM library_updates)';
    this.db.run(`DELETE FROM messages WHERE at < ? AND ${spared}`, before);
    this.db.run(
      `DELETE FROM messages WHERE id <= (SELECT max(id) FROM messages) - ? AND ${spared}`,
      MAX_LOGGED_MESSAGES,
    );
  }
}
