import type { Commitment } from '#app/contract/jobs';
import type { CommitmentCounts } from '#app/view/study-row';
import type { Database } from './database';

const COLUMNS = 'instanceUid AS uid, label, node, peer, state, reason';
const UNMENTIONED = 'Its report does not mention this object.';
const OUTDATED = 'It was corrected here afterwards, so the archive has its earlier version. Send it again.';

/** An archive commits to a UID, so its commitment does not count while it may hold another version under that UID. */
const AS_IT_STANDS = `(
  SELECT commitments.rowid AS position, instanceUid, label, node, peer,
    CASE WHEN state <> 'committed' OR coalesce(difference, '') = '' THEN state
      WHEN difference = 'unsure' THEN 'pending' ELSE 'failed' END AS state,
    CASE WHEN state <> 'committed' OR coalesce(difference, '') IN ('', 'unsure') THEN reason
      WHEN difference = 'absent' THEN 'It no longer has the object.'
      ELSE 'It committed to another version than the one here.' END AS reason
  FROM commitments LEFT JOIN copies USING (instanceUid, node) WHERE commitments.studyUid = ?)`;

export interface Asked {
  sopInstanceUid: string;
  studyUid: string;
  label: string;
}

export interface Report {
  transactionUid: string;
  committed: readonly string[];
  /** Reasons by instance UID. */
  failed: ReadonlyMap<string, string>;
}

/** What other archives have been asked to commit to, and what they answered. One row for each object and node. */
export class Commitments {
  constructor(private readonly db: Database) {}

  ask(transactionUid: string, node: { id: string; alias: string }, objects: readonly Asked[]): void {
    this.db.durably(() => {
      for (const { sopInstanceUid, studyUid, label } of objects) {
        this.db.run(
          "INSERT OR REPLACE INTO commitments VALUES (?, ?, ?, ?, ?, ?, 'pending', '', 0)",
          sopInstanceUid,
          node.id,
          studyUid,
          label,
          node.alias,
          transactionUid,
        );
      }
    });
  }

  refuse(transactionUid: string, reason: string): void {
    this.db.run(
      "UPDATE commitments SET state = 'failed', reason = ? WHERE transactionUid = ? AND state = 'pending'",
      reason,
      transactionUid,
    );
  }

  /** Only an object that the report names, and does not also name as failed, is committed. */
  record({ transactionUid, committed, failed }: Report): void {
    const sql = `UPDATE commitments SET state = ?, reason = ?
      WHERE instanceUid = ? AND +transactionUid = ? AND NOT outdated`;
    this.db.durably(() => {
      for (const uid of committed) this.db.run(sql, 'committed', '', uid, transactionUid);
      for (const [uid, reason] of failed) this.db.run(sql, 'failed', reason, uid, transactionUid);
      this.refuse(transactionUid, UNMENTIONED);
    });
  }

  /** For objects that have been rewritten. A report that is still to come speaks of their old bytes too. */
  outdate(instanceUids: readonly string[]): void {
    const sql = "UPDATE commitments SET state = 'failed', reason = ?, outdated = 1 WHERE instanceUid = ?";
    for (const uid of instanceUids) this.db.run(sql, OUTDATED, uid);
  }

  ofTransaction(transactionUid: string): (Commitment & { studyUid: string })[] {
    return this.db.all(
      `SELECT ${COLUMNS}, studyUid FROM commitments WHERE transactionUid = ?`,
      transactionUid,
    );
  }

  ofStudy(studyUid: string): Commitment[] {
    return this.db.all(`SELECT ${COLUMNS} FROM ${AS_IT_STANDS} ORDER BY position`, studyUid);
  }

  /** An object that several nodes were asked about counts once, by its worst answer. */
  counts(studyUid: string): CommitmentCounts {
    const sql = `
      SELECT total(worst = 1) AS pending, total(worst = 0) AS committed, total(worst = 2) AS failed FROM (
        SELECT max(CASE state WHEN 'failed' THEN 2 WHEN 'pending' THEN 1 ELSE 0 END) AS worst
        FROM ${AS_IT_STANDS} GROUP BY instanceUid)`;
    return { ...this.db.get<CommitmentCounts>(sql, studyUid)! };
  }

  /** For a node that has been removed, whose open questions nobody could settle any more. */
  forgetUnsettled(nodeId: string): void {
    this.db.run("DELETE FROM commitments WHERE node = ? AND state <> 'committed'", nodeId);
  }
}
