import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** One of OWASP's scrypt settings: 32 MiB, three times over. A hash states its own, so these can rise. */
const COST = [2 ** 15, 8, 3] as const;
const KEY_BYTES = 32;

function derive(password: string, salt: Buffer, [N = 0, r = 0, p = 0]: readonly number[]): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, KEY_BYTES, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
}

const spell = (salt: Buffer, key: Buffer): string =>
  ['scrypt', COST.join(), salt.toString('base64'), key.toString('base64')].join('$');

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  return spell(salt, await derive(password, salt, COST));
}

/** Stands in for an unknown user's, so that the answer takes as long. */
const NOBODY = spell(randomBytes(16), randomBytes(KEY_BYTES));

export async function isPassword(password: string, hash = NOBODY): Promise<boolean> {
  const [, cost = '', salt = '', key = ''] = hash.split('$');
  const derived = await derive(password, Buffer.from(salt, 'base64'), cost.split(',').map(Number));
  return timingSafeEqual(derived, Buffer.from(key, 'base64'));
}

/** It is new each time that a password is set. */
export const saltOf = (hash: string): string => hash.split('$')[2] ?? '';
