import { createHash, randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { RequestError } from '#app/base/errors';
import type { Account } from '#app/contract/users';
import { Database } from '../../library/database';
import { hasLost } from '../../library/inventory';
import { beginAttempt, checkAttempts, HERE } from './attempts';
import { hashPassword, isPassword, saltOf } from './passwords';
import { Tokens } from './tokens';

const HOUR_MS = 3_600_000;
export const TICKET_MS = { here: 7 * 24 * HOUR_MS, browser: 12 * HOUR_MS };
const MAX_ACCOUNTS = 10_000;

const migrations = [
  `CREATE TABLE accounts (
     name TEXT PRIMARY KEY, fullName TEXT NOT NULL, role TEXT NOT NULL, hash TEXT NOT NULL
   ) STRICT;
   CREATE TABLE tickets (
     digest TEXT PRIMARY KEY, name TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE, until INTEGER NOT NULL
   ) STRICT;
   CREATE TABLE attempts (name TEXT NOT NULL, place TEXT NOT NULL, at INTEGER NOT NULL) STRICT;`,
  `CREATE TABLE tokens (
     name TEXT PRIMARY KEY, user TEXT NOT NULL REFERENCES accounts ON DELETE CASCADE, digest TEXT NOT NULL UNIQUE,
     madeAt INTEGER NOT NULL, usedAt INTEGER
   ) STRICT;`,
];

const digestOf = (ticket: string): string => createHash('sha256').update(ticket).digest('hex');

/** users.db: the accounts, and the tickets of those signed in. The file is made with the first account. */
export class Accounts {
  readonly tokens = new Tokens(
    () => this.opened,
    () => this.now(),
  );
  private opened: Database | undefined;

  constructor(
    private readonly path: string,
    private readonly now: () => number = Date.now,
  ) {
    if (existsSync(path)) this.opened = new Database(path, migrations);
  }

  private get db(): Database {
    return (this.opened ??= new Database(this.path, migrations));
  }

  inUse(): boolean {
    if (!this.opened) return false;
    // Accounts that were lost to damage must not let everyone in.
    return this.opened.get('SELECT 1 FROM accounts LIMIT 1') !== undefined || hasLost(this.path, 'accounts');
  }

  list(): Account[] {
    return this.opened?.all<Account>('SELECT name, fullName, role FROM accounts ORDER BY name') ?? [];
  }

  names(): string[] {
    return this.list().map(({ name }) => name);
  }

  /** The account whose ticket this is, as it is now. */
  holderOf(ticket: string): Account | undefined {
    return this.opened?.get<Account>(
      'SELECT name, fullName, role FROM tickets JOIN accounts USING (name) WHERE digest = ? AND until > ?',
      digestOf(ticket),
      this.now(),
    );
  }

  async add(account: Account, password: string): Promise<void> {
    const hash = await hashPassword(password);
    const known = this.list();
    if (known.some(({ name }) => name === account.name))
      throw new RequestError('usage', `There is already a user named "${account.name}".`);
    if (known.length >= MAX_ACCOUNTS) throw new RequestError('failed', `The most users is ${MAX_ACCOUNTS}.`);
    this.alter(
      () => this.db.insert('accounts', { ...account, hash }),
      'The first user must be an administrator.',
    );
  }

  /** A new password ends every sign-in of that user but the one with the ticket `keep`. */
  async change(
    changes: Partial<Account> & Pick<Account, 'name'>,
    password?: string,
    keep = '',
  ): Promise<void> {
    const hash = password === undefined ? null : await hashPassword(password);
    const { name, fullName, role } = { ...this.named(changes.name), ...changes };
    this.alter(() => {
      const sql = 'UPDATE accounts SET fullName = ?, role = ?, hash = coalesce(?, hash) WHERE name = ?';
      this.db.run(sql, fullName, role, hash, name);
      if (!hash) return;
      this.db.run('DELETE FROM tickets WHERE name = ? AND digest <> ?', name, digestOf(keep));
      this.db.run('DELETE FROM attempts WHERE name = ?', name);
    }, 'One user must stay an administrator.');
  }

  remove(name: string): void {
    this.named(name);
    this.alter(
      () => this.db.run('DELETE FROM accounts WHERE name = ?', name),
      'The last administrator can be removed only after every other user.',
    );
  }

  private named(name: string): Account {
    const account = this.list().find((one) => one.name === name);
    if (!account) throw new RequestError('not-found', `There is no user named "${name}".`);
    return account;
  }

  private alter(change: () => unknown, withoutAdministrator: string): void {
    this.db.durably(() => {
      change();
      if (this.inUse() && !this.db.get("SELECT 1 FROM accounts WHERE role = 'administrator'"))
        throw new RequestError('usage', withoutAdministrator);
    });
  }

  /** `place` is a browser's address, or `HERE`. Throws after too many wrong attempts. */
  async verify(name: string, password: string, place: string): Promise<boolean> {
    const stored = (): string | undefined =>
      this.db.get<{ hash: string }>('SELECT hash FROM accounts WHERE name = ?', name)?.hash;
    beginAttempt(this.db, { name, place, at: this.now() });
    const hash = stored();
    if (!(await isPassword(password, hash)) || stored() !== hash) return false;
    this.db.run('DELETE FROM attempts WHERE name = ? AND place = ?', name, place);
    return true;
  }

  /** The account with a stamp that changes whenever its password is set, for those who remember a verified one. */
  stamped(name: string): { account: Account; stamp: string } | undefined {
    const sql = 'SELECT name, fullName, role, hash FROM accounts WHERE name = ?';
    const found = this.opened?.get<Account & { hash: string }>(sql, name);
    if (!found) return undefined;
    const { hash, ...account } = found;
    return { account, stamp: saltOf(hash) };
  }

  /** Throws as `verify` would after too many wrong attempts, but is not one itself. */
  checkAttempts(name: string, place: string): void {
    checkAttempts(this.db, { name, place, at: this.now() });
  }

  issueTicket(name: string, place: string): string {
    const ticket = randomBytes(32).toString('base64url');
    const until = this.now() + TICKET_MS[place === HERE ? 'here' : 'browser'];
    this.db.run('DELETE FROM tickets WHERE until <= ?', this.now());
    this.db.insert('tickets', { digest: digestOf(ticket), name, until });
    return ticket;
  }

  revoke(ticket: string): void {
    this.opened?.run('DELETE FROM tickets WHERE digest = ?', digestOf(ticket));
  }

  close(): void {
    this.opened?.close();
  }
}
