import {
  isSamePatient,
  isSameVisit,
  traitsOf,
  type Identity,
  type Traits,
} from '#app/features/deidentify/identity';
import { pseudonymOf, remapUid, type Hash, type Pseudonym } from '#app/features/deidentify/values';
import type { Catalog } from '../../library/catalog';
import type { Database } from '../../library/database';

export interface PseudonymRecords {
  db: Database;
  catalog(): Pick<Catalog, 'study' | 'studiesWithPatientId'>;
  /** For a UID of the library that has been given to another person, a number that stands for that. Else 0. */
  reassignmentOf?(uid: string): number;
  /** For a preview, which gives nothing out. */
  readOnly?: boolean;
}

interface Entry extends Pseudonym {
  traits: Traits;
}

/**
 * Who has which pseudonym under one profile. A pseudonym follows from the ID and name under which its patient was
 * first seen. The register joins other spellings to it, and keeps others who share that ID and name apart. It holds
 * only keyed digests of identities.
 */
export class Pseudonyms {
  private readonly known = new Map<string, Pseudonym>();
  private readonly shifts = new Map<string, number>();

  /** `hash` is that of a use of the profile with no values of the user's own. */
  constructor(
    private readonly records: PseudonymRecords,
    private readonly hash: Hash,
  ) {}

  of(identity: Identity): Pseudonym {
    const key = JSON.stringify(identity);
    let pseudonym = this.known.get(key);
    if (!pseudonym) {
      const traits = traitsOf(identity, (text) => this.digest(text));
      const { id, shiftDays } = this.choose(identity, traits);
      this.insert('pseudonyms', { patient: traits.group, traits: JSON.stringify(traits), id, shiftDays });
      this.known.set(key, (pseudonym = { id, shiftDays }));
    }
    return pseudonym;
  }

  /** A subject ID of the user's own keeps the shift that it was first given with, so that its visits keep their intervals. */
  shiftOfSubject(subjectId: string, shiftDays: number): number {
    if (!this.shifts.has(subjectId)) {
      const subject = this.digest(`subject ${subjectId}`);
      const sql = 'SELECT shiftDays FROM subject_shifts WHERE subject = ?';
      const first = this.records.db.get<{ shiftDays: number }>(sql, subject)?.shiftDays ?? shiftDays;
      this.insert('subject_shifts', { subject, shiftDays: first });
      this.shifts.set(subjectId, first);
    }
    return this.shifts.get(subjectId)!;
  }

  /** Notes a study that was given out before there was a register. */
  noteUnregistered(studyUid: string): void {
    this.insert('unregistered_studies', { study: this.digest(`study ${studyUid}`) });
  }

  private choose(identity: Identity, traits: Traits): Pseudonym {
    const { db } = this.records;
    const entries = db
      .all<Pseudonym & { traits: string }>(
        'SELECT id, shiftDays, traits FROM pseudonyms WHERE patient = ? ORDER BY rowid',
        traits.group,
      )
      .map((row): Entry => ({ ...row, traits: JSON.parse(row.traits) as Traits }));
    const visit = entries.find((entry) => isSameVisit(entry.traits, traits));
    if (visit) return visit;

    const own = pseudonymOf(identity, this.hash);
    const isFree = ({ id }: Pseudonym): boolean => !entries.some((entry) => entry.id === id);
    const catalog = this.records.catalog();
    const hasCopies = (one: Pseudonym): boolean =>
      isFree(one) && catalog.studiesWithPatientId(one.id).length > 0;
    // A pseudonym from before the register is kept, even where today's matching would give another.
    const wasGiven =
      db.get('SELECT 1 FROM unregistered_studies WHERE study = ?', traits.study) !== undefined ||
      catalog.study(remapUid(identity.studyUid, this.hash))?.PatientID === own.id ||
      hasCopies(own);
    if (wasGiven) return own;

    const matches = [...Map.groupBy(entries, ({ id }) => id).values()].flatMap((all) => {
      // Where two patients once shared a pseudonym, it goes on as the first one's.
      const first = all.filter((entry) => isSamePatient(entry.traits, all[0]!.traits));
      const fits = (entry: Entry): boolean =>
        isSamePatient(entry.traits, traits) ||
        first.some((other) => isSameVisit(other.traits, entry.traits) && isSamePatient(other.traits, traits));
      return first.every(fits) ? first : [];
    });
    const match = matches.find((entry) => entry.traits.name === traits.name) ?? matches[0];
    if (match) return match;

    const parts = identity.name.split('=')[0]!.split('^');
    const shorter = (identity.id ? [4, 3, 2] : []).map((length) =>
      pseudonymOf({ ...identity, name: parts.slice(0, length).join('^') }, this.hash),
    );
    return shorter.find(hasCopies) ?? (isFree(own) ? own : pseudonymOf(identity, this.hash, true));
  }

  private digest(text: string): string {
    return Buffer.from(this.hash(`register ${text}`).subarray(0, 16)).toString('base64url');
  }

  /** It is on the disk before any copy can leave. */
  private insert(table: string, row: Record<string, string | number>): void {
    const { db, readOnly } = this.records;
    const where = Object.keys(row).map((column) => `${column} = ?`);
    if (readOnly || db.get(`SELECT 1 FROM ${table} WHERE ${where.join(' AND ')}`, ...Object.values(row)))
      return;
    if (db.connection.isTransaction) db.insert(table, row);
    else db.durably(() => db.insert(table, row));
  }
}
