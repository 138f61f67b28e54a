import { createPrivateKey, type KeyObject } from 'node:crypto';
import { z } from 'zod';
import { PeerError } from '../../dimse/peer-error';

const KeyFile = z.object({
  client_email: z.string().min(1),
  private_key: z.string(),
  private_key_id: z.string().optional(),
  token_uri: z.url({ protocol: /^https?$/ }),
});

export interface ServiceAccount {
  email: string;
  key: KeyObject;
  keyId: string | undefined;
  tokenUrl: string;
}

/** Reads a key file as Google Cloud writes it. */
export function readServiceAccount(text: string): ServiceAccount {
  try {
    const file = KeyFile.parse(JSON.parse(text));
    const key = createPrivateKey(file.private_key);
    if (key.asymmetricKeyType === 'rsa')
      return { email: file.client_email, key, keyId: file.private_key_id, tokenUrl: file.token_uri };
  } catch {
    // The parsers' own messages may quote the key.
  }
  throw new PeerError(
    'Its key is missing, or is not a service account’s. Give the whole JSON key file, which has client_email, token_uri and an RSA private_key.',
    false,
  );
}

/** RFC 7523 2.1, with the scope as a claim, where Google wants it. */
export async function assertionOf(account: ServiceAccount, scope: string): Promise<string> {
  const { SignJWT } = await import('jose/jwt/sign');
  return new SignJWT({ scope })
    .setProtectedHeader({ alg: 'RS256', typ: 'JWT', kid: account.keyId })
    .setIssuer(account.email)
    .setAudience(account.tokenUrl)
    .setIssuedAt()
    .setExpirationTime('30m')
    .sign(account.key);
}
