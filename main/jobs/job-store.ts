import { basename } from 'node:path';
import type { Job, JobProblem, JobState } from '#app/contract/jobs';
import { Database } from '../library/database';
import type { Item, ItemState, NewJob } from './work';

const MAX_PROBLEMS_LISTED = 5000;

const migrations = [
  `CREATE TABLE jobs (
     id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, state TEXT NOT NULL, title TEXT NOT NULL,
     peer TEXT NOT NULL, studyUids TEXT NOT NULL, total INTEGER NOT NULL, done INTEGER NOT NULL,
     failed INTEGER NOT NULL, warned INTEGER NOT NULL, attempt INTEGER NOT NULL, attempts INTEGER NOT NULL,
     nextAt INTEGER NOT NULL, createdAt INTEGER NOT NULL, updatedAt INTEGER NOT NULL, message TEXT NOT NULL,
     plan TEXT NOT NULL, name TEXT NOT NULL, spool TEXT NOT NULL, once INTEGER NOT NULL, crashes INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX jobs_by_state ON jobs (state);
   CREATE INDEX jobs_by_name ON jobs (name);
   CREATE TABLE items (
     job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE, position INTEGER NOT NULL, key TEXT NOT NULL,
     label TEXT NOT NULL, state TEXT NOT NULL, message TEXT NOT NULL, data TEXT, PRIMARY KEY (job, position)
   ) STRICT, WITHOUT ROWID;`,
  `ALTER TABLE jobs ADD COLUMN line TEXT NOT NULL DEFAULT '';
   ALTER TABLE jobs ADD COLUMN subject TEXT NOT NULL DEFAULT '';
   CREATE INDEX jobs_by_line ON jobs (line, state);`,
  // A route's job is named by a hash alone.
  `ALTER TABLE jobs ADD COLUMN owed INTEGER NOT NULL DEFAULT 0;
   UPDATE jobs SET owed = 1, nextAt = max(nextAt, state = 'failed')
   WHERE state NOT IN ('done', 'cancelled') AND done < total AND (kind = 'message' OR (kind = 'send' AND (
     name LIKE '["letter",%' OR (length(name) = 64 AND NOT plan ->> 'awaitReport'))));`,
  'CREATE INDEX jobs_by_subject ON jobs (line, subject, state);',
  // Until now only its message marked a sheet that got no answer.
  `ALTER TABLE items ADD COLUMN code TEXT;
   UPDATE items SET code = 'unanswered' WHERE job IN (SELECT id FROM jobs WHERE kind = 'print')
     AND state = 'failed' AND message LIKE 'The printer did not answer the request to print%';
   CREATE INDEX items_unanswered ON items (job) WHERE code = 'unanswered';`,
];

const SHOWN = `id, kind, state, title, peer, studyUids, total, done, failed, warned, attempt, attempts, nextAt,
  createdAt, updatedAt, message, owed, state = 'failed' AND EXISTS (
    SELECT 1 FROM items INDEXED BY items_unanswered WHERE job = jobs.id AND code = 'unanswered'
  ) AS unanswered`;
const UNENDED = "state IN ('queued', 'running', 'waiting')";

/** What only the queue sees of a job. */
export interface JobInternals {
  plan: unknown;
  spool: string;
  once: number;
  /** How often Viewbox died while it ran, since it last made progress. */
  crashes: number;
}

export type Change = Partial<
  Omit<Job & JobInternals, 'id' | 'kind' | 'plan' | 'owed' | 'awaiting'> & { owed: number; name: string }
>;
type Row = Omit<Job, 'studyUids' | 'owed'> & { studyUids: string; owed: number; unanswered: number };

const toJob = ({ owed, unanswered, ...row }: Row): Job => ({
  ...row,
  studyUids: JSON.parse(row.studyUids) as string[],
  ...(owed === 1 && { owed: true }),
  ...(unanswered === 1 && { awaiting: 'answer' }),
});

/** jobs.db: every job, and the fate of each of its items. */
export class JobStore {
  readonly db: Database;
  /** May name jobs that are gone. It is made when first needed, and again once half of it may be stale. */
  private byStudy: { ids: Map<string, Set<number>>; room: number } | undefined;

  /** `removing` is told the name of a job that leaves the list, unless another of that name is owed. */
  constructor(
    path: string,
    private readonly removing?: (name: string) => void,
  ) {
    this.db = new Database(path, migrations);
  }

  add({ items = [], ...job }: NewJob, attempts: number, once: boolean): number {
    const now = Date.now();
    const id = this.db.insert('jobs', {
      kind: job.kind,
      state: 'queued',
      title: job.title,
      peer: job.peer,
      studyUids: JSON.stringify(job.studyUids),
      total: items.length,
      done: 0,
      failed: items.filter(({ failure }) => failure).length,
      warned: 0,
      attempt: 0,
      attempts,
      nextAt: 0,
      createdAt: now,
      updatedAt: now,
      message: '',
      plan: JSON.stringify(job.plan),
      name: job.name ?? '',
      spool: basename(job.spool ?? ''),
      once: Number(once),
      crashes: 0,
      owed: Number(job.owed ?? false),
      ...job.order,
    });
    for (const [position, { key, label, data, failure }] of items.entries()) {
      this.db.run(
        'INSERT INTO items VALUES (?, ?, ?, ?, ?, ?, ?, NULL)',
        id,
        position,
        key,
        label,
        failure ? 'failed' : 'pending',
        failure ?? '',
        data === undefined ? null : JSON.stringify(data),
      );
    }
    this.noteStudies(id, job.studyUids);
    return id;
  }

  private noteStudies(id: number, studyUids: readonly string[]): void {
    if (!this.byStudy) return;
    const { ids } = this.byStudy;
    for (const uid of studyUids) ids.set(uid, (ids.get(uid) ?? new Set<number>()).add(id));
    if (this.byStudy.room-- === 0) this.byStudy = undefined;
  }

  ofStudy(studyUid: string): Job[] {
    if (!this.byStudy) {
      const jobs = this.all();
      this.byStudy = { ids: new Map(), room: 2 * jobs.length + 1000 };
      for (const { id, studyUids } of jobs) this.noteStudies(id, studyUids);
    }
    return [...(this.byStudy.ids.get(studyUid) ?? [])]
      .flatMap((id) => this.get(id) ?? [])
      .filter(({ studyUids }) => studyUids.includes(studyUid));
  }

  get(id: number): Job | undefined {
    const row = this.db.get<Row>(`SELECT ${SHOWN} FROM jobs WHERE id = ?`, id);
    return row && toJob(row);
  }

  internals(id: number): JobInternals {
    const row = this.db.get<JobInternals & { plan: string }>(
      'SELECT plan, spool, once, crashes FROM jobs WHERE id = ?',
      id,
    )!;
    return { ...row, plan: JSON.parse(row.plan) };
  }

  /** Newest first. */
  all(): Job[] {
    return this.db.all<Row>(`SELECT ${SHOWN} FROM jobs ORDER BY id DESC`).map(toJob);
  }

  /** Oldest first. */
  inState(state: JobState): Job[] {
    return this.db.all<Row>(`SELECT ${SHOWN} FROM jobs WHERE state = ? ORDER BY id`, state).map(toJob);
  }

  /** Those that will start by themselves, oldest first. */
  toStart(): number[] {
    const sql = `SELECT id FROM jobs
      WHERE state IN ('queued', 'waiting', 'failed') AND (state <> 'failed' OR (owed AND nextAt > 0)) ORDER BY id`;
    return this.db.all<{ id: number }>(sql).map(({ id }) => id);
  }

  unendedNamed(name: string): number | undefined {
    const sql = `SELECT id FROM jobs INDEXED BY jobs_by_name WHERE name = ? AND ${UNENDED}`;
    return this.db.get<{ id: number }>(sql, name)?.id;
  }

  /** The nearest earlier job of its line that has yet to end. */
  unendedBefore(id: number): number | undefined {
    const sql = `SELECT max((
        SELECT max(id) FROM jobs INDEXED BY jobs_by_line WHERE line = one.line AND state = value AND id < one.id
      )) AS id FROM jobs AS one, json_each('["queued", "running", "waiting"]') WHERE one.id = ? AND one.line <> ''`;
    return this.db.get<{ id: number | null }>(sql, id)?.id ?? undefined;
  }

  /** The nearest earlier job of its line and subject that failed. */
  failedBefore(id: number): number | undefined {
    const sql = `SELECT (
        SELECT max(id) FROM jobs INDEXED BY jobs_by_subject
        WHERE line = one.line AND subject = one.subject AND state = 'failed' AND id < one.id
      ) AS id FROM jobs AS one WHERE one.id = ? AND one.subject <> ''`;
    return this.db.get<{ id: number | null }>(sql, id)?.id ?? undefined;
  }

  spools(): Set<string> {
    return new Set(this.db.all<{ spool: string }>('SELECT spool FROM jobs').map(({ spool }) => spool));
  }

  /** The finished jobs beyond the newest `kept`. One that failed stays until someone removes it. */
  surplus(kept: number): number[] {
    const sql = `SELECT id FROM jobs INDEXED BY jobs_by_state
      WHERE state IN ('done', 'cancelled') ORDER BY id DESC LIMIT -1 OFFSET ?`;
    return this.db.all<{ id: number }>(sql, kept).map(({ id }) => id);
  }

  update(id: number, { studyUids, ...change }: Change): void {
    const values = {
      ...change,
      ...(studyUids && { studyUids: JSON.stringify(studyUids) }),
      updatedAt: Date.now(),
    };
    const assignments = Object.keys(values).map((column) => `${column} = ?`);
    this.db.run(`UPDATE jobs SET ${assignments.join()} WHERE id = ?`, ...Object.values(values), id);
    if (studyUids) this.noteStudies(id, studyUids);
  }

  /** Whether any job of each name is still owed. */
  owedByName(): Map<string, boolean> {
    const sql = "SELECT name, max(owed) AS owed FROM jobs WHERE name <> '' GROUP BY name";
    return new Map(
      this.db.all<{ name: string; owed: number }>(sql).map(({ name, owed }) => [name, owed === 1]),
    );
  }

  remove(id: number): void {
    const last = this.db.get<{ name: string }>(
      `SELECT name FROM jobs AS one WHERE id = ? AND name <> ''
       AND NOT EXISTS (SELECT 1 FROM jobs WHERE name = one.name AND id <> one.id AND owed)`,
      id,
    );
    if (last) this.removing?.(last.name);
    this.db.run('DELETE FROM jobs WHERE id = ?', id);
  }

  items(id: number): Item[] {
    const sql =
      'SELECT position, key, label, state, data FROM items WHERE job = ? AND data NOT NULL ORDER BY position';
    return this.db
      .all<Item<string>>(sql, id)
      .map((item) => ({ ...item, data: JSON.parse(item.data) as unknown }));
  }

  itemCount(id: number): number {
    return this.db.get<{ count: number }>('SELECT count(*) AS count FROM items WHERE job = ?', id)!.count;
  }

  settle(id: number, item: Item, state: ItemState, message: string, code?: JobProblem['code']): void {
    const change = (...states: ItemState[]): number =>
      Number(states.includes(state)) - Number(states.includes(item.state));
    this.db.transaction(() => {
      this.db.run(
        'UPDATE items SET state = ?, message = ?, code = ? WHERE job = ? AND position = ?',
        state,
        message,
        code ?? null,
        id,
        item.position,
      );
      this.db.run(
        'UPDATE jobs SET done = done + ?, warned = warned + ?, failed = failed + ?, crashes = 0, updatedAt = ? WHERE id = ?',
        change('done', 'warned'),
        change('warned'),
        change('failed'),
        Date.now(),
        id,
      );
    });
    item.state = state;
  }

  save(id: number, items: readonly Item[]): void {
    this.db.transaction(() => {
      for (const { position, data } of items)
        this.db.run(
          'UPDATE items SET data = ? WHERE job = ? AND position = ?',
          JSON.stringify(data),
          id,
          position,
        );
    });
  }

  /** Makes the failed items pending again, but for those that cannot be tried. */
  reopen(id: number): void {
    const reopened = this.db.run(
      "UPDATE items SET state = 'pending', message = '', code = NULL WHERE job = ? AND state = 'failed' AND data NOT NULL",
      id,
    );
    this.db.run('UPDATE jobs SET failed = failed - ? WHERE id = ?', reopened, id);
  }

  /** Failures first. */
  problems(id: number, limit = MAX_PROBLEMS_LISTED): JobProblem[] {
    const rows = this.db.all<JobProblem>(
      `SELECT key, label, state, message, code FROM items WHERE job = ? AND state IN ('failed', 'warned')
       ORDER BY state, position LIMIT ?`,
      id,
      limit,
    );
    return rows.map(({ code, ...problem }) => ({ ...problem, ...(code && { code }) }));
  }
}
