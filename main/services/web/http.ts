import type { Agent, OutgoingHttpHeaders } from 'node:http';
import { isUnencrypted } from '#app/contract/nodes';
import { PRODUCT_NAME, PRODUCT_VERSION } from '#app/dicom/identity';
import { printable } from '#main/dimse/ending';
import { linkTo } from '#main/nodes/associate';
import { PeerError, type Peer } from '#main/nodes/peer';
import { clientTls } from '#main/nodes/tls';
import { Exchange, type Chunks } from './exchange';
import { httpError } from './failures';
import { parseMediaType, type MediaType } from './media-type';
import { http, https } from './node-http';

const MAX_REDIRECTS = 5;
/** Of an answer that is held whole: a page of matches, a rendered picture or a header. */
export const MAX_ANSWER_BYTES = 64 * 2 ** 20;
const MAX_EXPLANATION_BYTES = 16_384;
const AGENT_OPTIONS = { keepAlive: true, noDelay: true, timeout: 4000 };

export interface WebRequest {
  url: URL;
  accept: string;
  /** Makes it a POST. `open` is called afresh for each attempt. */
  body?: { type: string; length: number | undefined; open(): Chunks };
  signal: AbortSignal;
}

export interface WebAnswer extends AsyncDisposable {
  status: number;
  type: MediaType;
  /** The Warning header. */
  warning: string;
  body: AsyncIterable<Buffer>;
}

/** Connections are kept between the requests of one task, and close by themselves after it. */
const agents = new WeakMap<Peer, Map<string, Agent>>();

/** Only the node's own origin is shown this station's certificate, or may go by the name set for the node's. */
function agentFor(peer: Peer, url: URL, own: boolean): Agent {
  const known = agents.get(peer) ?? new Map<string, Agent>();
  const key = `${own} ${url.origin}`;
  const node = own ? peer.node : { ...peer.node, certificateName: '', certificateFile: '', keyFile: '' };
  const agent =
    known.get(key) ??
    (url.protocol === 'https:'
      ? new (https().Agent)({ ...AGENT_OPTIONS, ...clientTls(node, url.hostname.replace(/^\[|\]$/g, '')) })
      : new (http().Agent)(AGENT_OPTIONS));
  agents.set(peer, known.set(key, agent));
  return agent;
}

function authorization({ node, secret }: Peer): string | undefined {
  if (node.credentials === 'none') return undefined;
  if (node.credentials === 'basic')
    return `Basic ${Buffer.from(`${node.user}:${secret}`).toString('base64')}`;
  if (!/^[\x21-\x7e]+$/.test(secret.trim()))
    throw new PeerError(
      'Its token is missing, or holds characters that a token cannot. Enter it again.',
      false,
    );
  return `Bearer ${secret.trim()}`;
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
export async function ask(peer: Peer, { url: first, accept, body, signal }: WebRequest): Promise<WebAnswer> {
  const credentials = authorization(peer);
  if (credentials && isUnencrypted(first) && !peer.node.unencryptedCredentials)
    throw new PeerError(
      `Its password or token would travel unencrypted to ${first.origin}, so nothing was sent. Give it an https: address. On a network that you trust, you can tick “Send the password or token unencrypted” in its settings (--set unencryptedCredentials=true).`,
      false,
    );
  for (let url = first, redirects = 0; ;) {
    const own = url.origin === first.origin;
    const headers: OutgoingHttpHeaders = {
      accept,
      'accept-encoding': 'identity',
      'user-agent': `${PRODUCT_NAME}/${PRODUCT_VERSION}`,
      ...(own && credentials && { authorization: credentials }),
      ...(body && { 'content-type': body.type }),
      ...(body?.length !== undefined && { 'content-length': body.length }),
    };
    const options = { method: body ? 'POST' : 'GET', headers, agent: agentFor(peer, url, own) };
    await using cleanup = new AsyncDisposableStack();
    const exchange = cleanup.use(new Exchange(url, options, linkTo(peer), signal));
    const response = await exchange.send(body?.open()).catch((error: unknown) => {
      if (!exchange.wasStale) throw error;
    });
    if (!response) continue;

    const {
      statusCode: status = 0,
      headers: { location, warning = '', 'content-type': type },
    } = response;
    if (location && [301, 302, 303, 307, 308].includes(status)) {
      if (++redirects > MAX_REDIRECTS)
        throw new PeerError(`It redirected the request more than ${MAX_REDIRECTS} times.`, false);
      url = redirectTarget(url, location, status, body !== undefined);
      continue;
    }
    if (status === 401 && credentials && !own)
      throw new PeerError(
        `It redirected the request to ${printable(url.origin, 200)}, which wants credentials. They go only to the node’s own address.`,
        false,
      );
    const kept = cleanup.move();
    return {
      status,
      type: parseMediaType(type),
      warning,
      body: exchange.read(),
      [Symbol.asyncDispose]: () => kept.disposeAsync(),
    };
  }
}

export async function readWhole(
  chunks: AsyncIterable<Uint8Array>,
  limit = MAX_ANSWER_BYTES,
): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > limit)
      throw new PeerError(`Its answer is longer than the limit of ${limit / 2 ** 20} MiB.`, false);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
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
export function explanationIn(peer: Peer, type: MediaType, bytes: Buffer): string {
  const fields = Object(parseJson(bytes)) as Record<string, unknown>;
  const stated = ['Details', 'Message', 'errorMessage', 'message', 'detail'].map((name) => fields[name]);
  let text =
    stated.find((one) => typeof one === 'string') ?? (type.essence === 'text/plain' ? bytes.toString() : '');
  for (const secret of [authorization(peer)?.split(' ')[1], peer.secret])
    if (secret) text = text.replaceAll(secret, '***');
  return printable(text.replace(/\s+/g, ' ').trim(), 200);
}

/** As `ask`, but a status of failure is thrown as an HttpError. */
export async function get(peer: Peer, request: WebRequest): Promise<WebAnswer> {
  const answer = await ask(peer, request);
  if (answer.status >= 200 && answer.status < 300) return answer;
  await using failed = answer;
  const bytes = await readWhole(failed.body, MAX_EXPLANATION_BYTES).catch(() => Buffer.alloc(0));
  request.signal.throwIfAborted();
  throw httpError(failed.status, explanationIn(peer, failed.type, bytes));
}
