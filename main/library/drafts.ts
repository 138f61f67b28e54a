import { randomUUID } from 'node:crypto';
import { STATION, type LeftWork } from '#app/contract/users';
import type { Database } from './database';
import { changesBetween, isFinding, withChanges, type Changes } from './draft-changes';
import { isWrittenReport, REPORT_DRAFT, type ReadingRecords } from './reading-records';

const MAX_DRAFT_LENGTH = 64e6;
/** Starts the owner of a removed user's work. No user name has it. */
const FORMER = '~';
const formerOwner = (name: string): string => ['', name, randomUUID()].join(FORMER);

/** Facts about studies and their stored reports, which are nobody's own. */
const SHARED_KEYS = ['alignments', 'signed-markup', 'report-quotes'];
export const isShared = (key: string): boolean => SHARED_KEYS.includes(key);
/** What the station has under any other key is from before there were users, and goes to the first who changes it. */
const isCommon = (key: string): boolean => isShared(key) || isFinding(key);

type Values = Record<string, unknown>;
interface MarkupDraft {
  markup?: { createdAt?: number };
  /** Reports from before this time were signed without it, though it had been drawn. */
  reportedFrom?: number;
}
interface Row {
  owner: string;
  key: string;
  json: string;
}

/** Unsaved work, by study, owner and key. A user's row of findings holds their `Changes` to the station's. */
export class Drafts {
  constructor(
    private readonly db: Database,
    private readonly reading: ReadingRecords,
  ) {}

  private rows(studyUid: string, owner: string): Map<string, unknown> {
    const sql = 'SELECT key, json FROM drafts WHERE studyUid = ? AND owner = ?';
    return new Map(this.db.all<Row>(sql, studyUid, owner).map(({ key, json }) => [key, JSON.parse(json)]));
  }

  private read(studyUid: string, owner: string, key: string): unknown {
    const sql = 'SELECT json FROM drafts WHERE studyUid = ? AND owner = ? AND key = ?';
    return JSON.parse(this.db.get<Row>(sql, studyUid, owner, key)?.json ?? 'null');
  }

  private write(studyUid: string, owner: string, key: string, value: unknown): void {
    const json = JSON.stringify(value);
    if (json.length > MAX_DRAFT_LENGTH)
      throw new Error('It is larger than 64 MB, which is too large to keep as a draft.');
    if (value === null)
      this.db.run('DELETE FROM drafts WHERE studyUid = ? AND owner = ? AND key = ?', studyUid, owner, key);
    else this.db.run('INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?)', studyUid, owner, key, json);
  }

  /** The facts, and the findings that reports stand on. */
  common(studyUid: string): Values {
    return Object.fromEntries([...this.rows(studyUid, STATION)].filter(([key]) => isCommon(key)));
  }

  /** As the owner sees them. */
  of(studyUid: string, owner = STATION): Values {
    const own = this.rows(studyUid, owner);
    if (owner === STATION) return Object.fromEntries(own);
    const all = this.rows(studyUid, STATION);
    for (const [key, value] of own)
      all.set(key, isFinding(key) ? withChanges(key, all.get(key), value as Changes) : value);
    return Object.fromEntries([...all].filter(([, value]) => value !== null));
  }

  owners(studyUid: string): string[] {
    const sql = 'SELECT DISTINCT owner FROM drafts WHERE studyUid = ?';
    return this.db.all<Row>(sql, studyUid).map(({ owner }) => owner);
  }

  /** Every owner's, so that a key may come more than once. */
  everyones(studyUid: string): [key: string, value: unknown][] {
    return this.owners(studyUid).flatMap((owner) => Object.entries(this.of(studyUid, owner)));
  }

  keys(studyUid: string): string[] {
    const sql = 'SELECT DISTINCT key FROM drafts WHERE studyUid = ?';
    return this.db.all<Row>(sql, studyUid).map(({ key }) => key);
  }

  has(studyUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM drafts WHERE studyUid = ?', studyUid);
  }

  /** An alignment is no work to spare a study for: it is kept through a purge, and most are made unasked. */
  hasUnsavedWork(studyUid: string): boolean {
    return !!this.db.get("SELECT 1 FROM drafts WHERE studyUid = ? AND key <> 'alignments'", studyUid);
  }

  /** The station's draft is about to be changed by a user. If one of their own hid it, it is left to be taken over. */
  private claim(studyUid: string, user: string, key: string): void {
    if (this.read(studyUid, STATION, key) === null) return;
    const to = this.read(studyUid, user, key) === null ? user : formerOwner('');
    this.hand(studyUid, STATION, to, (one) => one === key);
  }

  /** Returns whether that has begun or ended the owner's draft of a report. */
  put(studyUid: string, values: Values, owner = STATION): boolean {
    return this.db.durably(() => {
      const hasReport = (): boolean =>
        REPORT_DRAFT in values && isWrittenReport(this.read(studyUid, owner, REPORT_DRAFT));
      const hadReport = hasReport();
      const wasDrafted = REPORT_DRAFT in values && this.reading.hasDraft(studyUid);
      for (const [key, value] of Object.entries(values)) {
        if (owner !== STATION && !isCommon(key)) this.claim(studyUid, owner, key);
        if (owner === STATION || !isFinding(key))
          this.write(studyUid, isShared(key) ? STATION : owner, key, value);
        else {
          const changes = changesBetween(key, this.read(studyUid, STATION, key), value);
          this.write(studyUid, owner, key, changes.length > 0 ? changes : null);
        }
      }
      if (!(REPORT_DRAFT in values)) return false;
      if (hasReport() === hadReport && this.reading.hasDraft(studyUid) === wasDrafted) return false;
      this.reading.noteChange(studyUid);
      return true;
    });
  }

  /** Gives another owner those of the drafts that `may` go, and returns their keys. */
  private hand(studyUid: string, from: string, to: string, may: (key: string) => boolean): string[] {
    const given = [...this.rows(studyUid, from)].filter(([key]) => may(key));
    for (const [key, value] of given) {
      const had = this.read(studyUid, to, key);
      const joined = (): unknown =>
        to === STATION
          ? withChanges(key, had, value as Changes)
          : [...new Map([...(value as Changes), ...((had ?? []) as Changes)])];
      this.write(studyUid, to, key, isFinding(key) ? joined() : value);
      this.write(studyUid, from, key, null);
    }
    return given.map(([key]) => key);
  }

  /**
   * Makes a user's findings common, for a report that stands on them. Returns their keys. The markup that was common
   * at `signedAt` belongs to another report, so it is neither changed nor added to.
   */
  share(studyUid: string, owner: string, signedAt = -Infinity): string[] {
    if (owner === STATION) return [];
    const common = (key: string): MarkupDraft | null =>
      this.read(studyUid, STATION, key) as MarkupDraft | null;
    const isSigned = (key: string): boolean => {
      const draft = common(key);
      return (draft?.reportedFrom ?? draft?.markup?.createdAt ?? Infinity) <= signedAt;
    };
    return this.db.durably(() => {
      const keys = this.hand(studyUid, owner, STATION, (key) => isFinding(key) && !isSigned(key));
      for (const key of keys.filter(isSigned))
        this.write(studyUid, STATION, key, { ...common(key), reportedFrom: signedAt + 1 });
      return keys;
    });
  }

  /** The work that nobody sees: that of removed users. */
  left(studyUid: string, users: readonly string[]): LeftWork[] {
    return this.owners(studyUid)
      .filter((owner) => owner !== STATION && !users.includes(owner))
      .map((owner) => ({
        owner,
        name: owner.split(FORMER)[1] ?? owner,
        hasReport: isWrittenReport(this.read(studyUid, owner, REPORT_DRAFT)),
      }));
  }

  /** Returns the keys that went. A draft stays behind where it would replace one. */
  takeOver(studyUid: string, from: string, to: string): string[] {
    const isFree = (key: string): boolean => {
      const own = this.read(studyUid, to, key);
      return own === null || (key === REPORT_DRAFT && !isWrittenReport(own));
    };
    return this.db.durably(() => this.hand(studyUid, from, to, (key) => isFinding(key) || isFree(key)));
  }

  /** For a user who is removed, so that a new one of that name starts afresh. The last one's work is the station's. */
  retire(name: string, wasLast: boolean): void {
    this.db.durably(() => {
      const sql = 'SELECT DISTINCT studyUid FROM drafts WHERE owner = ?';
      if (wasLast)
        for (const { studyUid } of this.db.all<{ studyUid: string }>(sql, name))
          this.takeOver(studyUid, name, STATION);
      this.db.run('UPDATE drafts SET owner = ? WHERE owner = ?', formerOwner(name), name);
    });
  }
}
