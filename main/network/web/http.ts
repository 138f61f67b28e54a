import { printable } from '#main/dimse/ending';
import type { Peer } from '#main/network/nodes/peer';
import { PeerError } from '../../dimse/peer-error';
import { authorizationFor, discardToken, obtainsTokens } from './authorization';
import { httpError } from './failures';
import { requireSafeForCredentials, readWhole, transmit, type Message, type WebAnswer } from './transport';

const MAX_REDIRECTS = 5;
const MAX_EXPLANATION_BYTES = 16_384;

export interface WebRequest extends Pick<Message, 'url' | 'body' | 'signal'> {
  accept: string;
}

export interface NodeAnswer extends WebAnswer {
  /** The credentials that were sent, to be removed from any text of the answer. */
  secrets: string[];
}

/** Escapes no more than RFC 3986 asks of a query, because some servers never undo an escape. */
export const escapeValue = (value: string | number): string =>
  encodeURIComponent(String(value).toWellFormed()).replace(/%2F|%2C|%3A|%3F|%40/g, decodeURIComponent);

/** `parameters` are already encoded, and join any that the base has. */
export function addressIn(base: string, path: readonly string[], parameters: readonly string[] = []): URL {
  const url = URL.parse(base);
  if (!url) throw new PeerError('Its web address is missing or malformed.', false);
  if (path.some((segment) => /^\.{0,2}$/.test(segment)))
    throw new PeerError('A UID is missing or malformed.', false);
  if (path.length > 0)
    url.pathname = [url.pathname.replace(/\/+$/, ''), ...path.map(encodeURIComponent)].join('/');
  url.search = [url.search.slice(1), ...parameters].filter(Boolean).join('&');
  return url;
}

function redirectTarget(from: URL, location: string, status: number, posting: boolean): URL {
  const to = URL.parse(location, from.href);
  const refuse = (why: string): never => {
    throw new PeerError(
      `It redirected the request ${why} (HTTP ${status}). Check the node’s address.`,
      false,
    );
  };
  if (!to || !/^https?:$/.test(to.protocol) || to.username || to.password)
    return refuse('to no valid address');
  if (from.protocol === 'https:' && to.protocol === 'http:') refuse('to an address without TLS');
  if (posting && (status < 307 || to.origin !== from.origin))
    refuse(`to ${printable(to.origin + to.pathname, 200)}, where Viewbox does not send objects unasked`);
  return to;
}

/** Makes a request and follows its redirects. Credentials go to the origin of `url` alone. Any status is returned. */
export async function ask(peer: Peer, { url: first, accept, body, signal }: WebRequest): Promise<NodeAnswer> {
  const hasCredentials = peer.node.credentials !== 'none';
  if (hasCredentials) await requireSafeForCredentials(peer, first);
  const secrets = [peer.secret];
  for (let url = first, redirects = 0, mayRenew = obtainsTokens(peer.node); ;) {
    const own = url.origin === first.origin;
    const authorization = own && hasCredentials && (await authorizationFor(peer, signal));
    if (authorization) secrets.unshift(authorization.split(' ')[1]!);
    const headers = { accept, ...(authorization && { authorization }) };
    await using cleanup = new AsyncDisposableStack();
    const answer = cleanup.use(
      await transmit(peer, { url, to: own ? 'node' : 'other', headers, body, signal }),
    );
    const { status } = answer;
    const { location } = answer.headers;
    if (location && [301, 302, 303, 307, 308].includes(status)) {
      if (++redirects > MAX_REDIRECTS)
        throw new PeerError(`It redirected the request more than ${MAX_REDIRECTS} times.`, false);
      url = redirectTarget(url, location, status, body !== undefined);
      continue;
    }
    // Some gateways answer 403 to a token that has run out.
    if ((status === 401 || status === 403) && authorization && mayRenew) {
      discardToken(peer, authorization);
      mayRenew = false;
      continue;
    }
    if (status === 401 && hasCredentials && !own)
      throw new PeerError(
        `It redirected the request to ${printable(url.origin, 200)}, which wants credentials. They go only to the node’s own address.`,
        false,
      );
    cleanup.move();
    return { ...answer, secrets };
  }
}

/** Undefined where the bytes are not JSON. */
export function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

/** What a server says of a failure, in a line, and without any credentials that it repeats. */
export function explanationIn({ type, secrets }: NodeAnswer, bytes: Buffer): string {
  const [json] = [parseJson(bytes)].flat();
  const fields = Object(json) as Record<string, unknown>;
  const stated = ['Details', 'Message', 'errorMessage', 'message', 'detail'].map((name) => fields[name]);
  // Azure sends a bare string, and Google an error with a message.
  const others = [json, (Object(fields.error) as Record<string, unknown>).message];
  let text =
    [...stated, ...others].find((one) => typeof one === 'string') ??
    (type.essence === 'text/plain' ? bytes.toString() : '');
  for (const secret of secrets) if (secret) text = text.replaceAll(secret, '***');
  return printable(text.replace(/\s+/g, ' ').trim(), 200);
}

/** As `ask`, but a status of failure is thrown as an HttpError. */
export async function get(peer: Peer, request: WebRequest): Promise<WebAnswer> {
  const answer = await ask(peer, request);
  if (answer.status >= 200 && answer.status < 300) return answer;
  await using failed = answer;
  const bytes = await readWhole(failed.body, MAX_EXPLANATION_BYTES).catch(() => Buffer.alloc(0));
  request.signal.throwIfAborted();
  throw httpError(failed.status, explanationIn(failed, bytes));
}
