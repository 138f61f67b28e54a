import { createHash, randomBytes } from 'node:crypto';
import { RequestError } from '#app/base/errors';
import type { Account, NewToken, TokenRecord } from '#app/contract/users';
import { unlessFull } from '../../base/files/system-errors';
import type { Database } from '../../library/database';

const MAX_TOKENS = 1000;
const USE_NOTED_MS = 60_000;

/** A token is 256 random bits, so a fast hash is enough. */
const digestOf = (token: string): string => createHash('sha256').update(token).digest('hex');

/** The tokens by which programs act as a user. They are in users.db, and go when their user does. */
export class Tokens {
  constructor(
    private readonly db: () => Database | undefined,
    private readonly now: () => number,
  ) {}

  list(): TokenRecord[] {
    return this.db()?.all<TokenRecord>('SELECT name, user, madeAt, usedAt FROM tokens ORDER BY name') ?? [];
  }

  add({ name, user }: NewToken): string {
    const db = this.db();
    if (!db?.get('SELECT 1 FROM accounts WHERE name = ?', user))
      throw new RequestError('not-found', `There is no user named "${user}".`);
    const known = this.list();
    if (known.some((one) => one.name === name))
      throw new RequestError('usage', `There is already a token named "${name}".`);
    if (known.length >= MAX_TOKENS) throw new RequestError('failed', `The most tokens is ${MAX_TOKENS}.`);
    const token = `vbx_${randomBytes(32).toString('base64url')}`;
    db.durably(() => db.insert('tokens', { name, user, digest: digestOf(token), madeAt: this.now() }));
    return token;
  }

  revoke(name: string): void {
    const db = this.db();
    if (!db?.get('SELECT 1 FROM tokens WHERE name = ?', name))
      throw new RequestError('not-found', `There is no token named "${name}".`);
    db.durably(() => db.run('DELETE FROM tokens WHERE name = ?', name));
  }

  /** The token's name, and its account as that is now. */
  use(token: string): { account: Account; tokenName: string } | undefined {
    const db = this.db();
    const found = db?.get<Account & { tokenName: string; usedAt: number | null }>(
      `SELECT accounts.name, fullName, role, tokens.name AS tokenName, usedAt
       FROM tokens JOIN accounts ON accounts.name = user WHERE digest = ?`,
      digestOf(token),
    );
    if (!db || !found) return undefined;
    const { tokenName, usedAt, ...account } = found;
    if (Math.abs(this.now() - (usedAt ?? 0)) >= USE_NOTED_MS)
      unlessFull(() => db.run('UPDATE tokens SET usedAt = ? WHERE name = ?', this.now(), tokenName));
    return { account, tokenName };
  }
}
