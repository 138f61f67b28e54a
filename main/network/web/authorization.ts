import { addAbortListener } from 'node:events';
import type { Node } from '#app/contract/nodes';
import type { Peer } from '#main/network/nodes/peer';
import { PeerError } from '../../dimse/peer-error';
import { requestToken } from './token-request';

/** A token is renewed after this share of its life, so that none runs out on its way. */
const USEFUL_SHARE = 0.8;
/** For a token that comes without a life. A refusal renews it sooner. */
const ASSUMED_SECONDS = 3600;

interface Token {
  secret: string;
  coming: Promise<string>;
  value?: string;
  renewAt: number;
}

/** In memory only, and until the node is edited. */
const tokens = new WeakMap<Node, Token>();

export const obtainsTokens = ({ credentials }: Node): boolean =>
  credentials === 'client-credentials' || credentials === 'service-account';

/** Requests that start together share one token, so none of them may cancel the asking. */
function tokenFor(peer: Peer): Promise<string> {
  const { node, secret } = peer;
  const known = tokens.get(node);
  if (known?.secret === secret && Date.now() < known.renewAt) return known.coming;
  const token: Token = {
    secret,
    renewAt: Infinity,
    coming: requestToken(peer).then(
      ({ access_token: value, expires_in: seconds = ASSUMED_SECONDS }) => {
        token.renewAt = Date.now() + seconds * 1000 * USEFUL_SHARE;
        return (token.value = value);
      },
      (error: unknown) => {
        token.renewAt = 0;
        throw error;
      },
    ),
  };
  tokens.set(node, token);
  return token.coming;
}

async function untilCancelled<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const cancelled = Promise.withResolvers<never>();
  using _ = addAbortListener(signal, () => cancelled.reject(signal.reason));
  return await Promise.race([work, cancelled.promise]);
}

/** The Authorization header for a node that has credentials. */
export async function authorizationFor(peer: Peer, signal: AbortSignal): Promise<string> {
  const { node, secret } = peer;
  if (node.credentials === 'basic')
    return `Basic ${Buffer.from(`${node.user}:${secret}`).toString('base64')}`;
  const token = obtainsTokens(node) ? await untilCancelled(tokenFor(peer), signal) : secret.trim();
  if (!/^[\x21-\x7e]+$/.test(token))
    throw new PeerError(
      'Its token is missing, or holds characters that a token cannot. Enter it again.',
      false,
    );
  return `Bearer ${token}`;
}

/** Has the next request obtain a new token, unless another already has. */
export function discardToken({ node }: Peer, refused: string): void {
  if (`Bearer ${tokens.get(node)?.value}` === refused) tokens.delete(node);
}
