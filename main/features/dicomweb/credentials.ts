import { isUtf8 } from 'node:buffer';
import { createHmac, randomBytes } from 'node:crypto';
import { UserName, type Account } from '#app/contract/users';
import type { DicomwebCore } from './context';

const REMEMBERED_MS = 3_600_000;
const MOST_REMEMBERED = 1000;

export interface Holder {
  account: Account;
  tokenName?: string;
}

/** Whose the credentials are at this moment, if they still hold. */
export type Proof = () => Holder | undefined;

const NO_PROOF: Proof = () => undefined;

/** Checks Authorization headers. A password is hashed once, and not for each of a viewer's many requests. */
export class Credentials {
  private readonly key = randomBytes(32);
  /** By a keyed hash of the name, password and address. Requests that come together share one attempt. */
  private readonly attempts = new Map<string, { proof: Promise<Proof>; until: number }>();

  constructor(private readonly core: Pick<DicomwebCore, 'accounts' | 'audit'>) {}

  /** Throws TooManyAttempts. */
  async prove(authorization: string | undefined, address: string): Promise<Proof> {
    const [, scheme = '', value = ''] = /^(\S+) +(\S+)$/.exec(authorization ?? '') ?? [];
    if (scheme.toLowerCase() === 'bearer') return () => this.core.accounts.tokens.use(value);
    const bytes = Buffer.from(value, 'base64');
    // Some clients, such as Python's requests, send Latin-1 whatever they are asked for.
    const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
    const colon = text.indexOf(':');
    if (scheme.toLowerCase() !== 'basic' || colon < 0) return NO_PROOF;
    const name = UserName.safeParse(text.slice(0, colon)).data ?? '';
    return this.byPassword(name, text.slice(colon + 1), address);
  }

  private async byPassword(name: string, password: string, address: string): Promise<Proof> {
    const { accounts } = this.core;
    const stamp = accounts.stamped(name)?.stamp;
    const id = createHmac('sha256', this.key)
      .update(JSON.stringify([name, password, address, stamp]))
      .digest('base64');
    const known = this.attempts.get(id);
    if (known && known.until > Date.now()) {
      const proof = await known.proof;
      // Otherwise guessing could go on past the limit, against the passwords that are remembered.
      accounts.checkAttempts(name, address);
      return proof;
    }
    if (this.attempts.size >= MOST_REMEMBERED) this.attempts.delete(this.attempts.keys().next().value!);
    const proof = this.verify(name, password, address, stamp);
    this.attempts.set(id, { proof, until: Date.now() + REMEMBERED_MS });
    let isRight = false;
    try {
      isRight = (await proof) !== NO_PROOF;
      return await proof;
    } finally {
      if (!isRight) this.attempts.delete(id);
    }
  }

  private async verify(name: string, password: string, address: string, stamp?: string): Promise<Proof> {
    const { accounts, audit } = this.core;
    const isRight = await accounts.verify(name, password, address);
    // What is given as a name is sometimes a password.
    const caller = { via: 'browser', user: stamp ? name : '', address } as const;
    audit.record(caller, 'access', isRight ? 'Signed in to DICOMweb' : 'Failed to sign in to DICOMweb');
    if (!isRight) return NO_PROOF;
    return () => {
      const now = accounts.stamped(name);
      return now?.stamp === stamp ? now : undefined;
    };
  }
}
