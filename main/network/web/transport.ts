import type { Agent, IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ConnectionOptions } from 'node:tls';
import { isUnencrypted, type Node } from '#app/contract/nodes';
import { PRODUCT_NAME, PRODUCT_VERSION } from '#app/dicom/identity';
import { linkTo } from '#main/network/nodes/associate';
import type { Peer } from '#main/network/nodes/peer';
import { clientTls } from '#main/network/nodes/tls';
import type { Chunks } from '../../base/files/chunks';
import { PeerError } from '../../dimse/peer-error';
import { Exchange } from './exchange';
import { proxyError } from './failures';
import { parseMediaType, type MediaType } from './media-type';
import { http, https } from './node-http';
import { proxyFor } from './proxy';
import { pauseFor } from './retry-after';

/** Of an answer that is held whole: a page of matches, a rendered picture or a header. */
export const MAX_ANSWER_BYTES = 64 * 2 ** 20;
const AGENT_OPTIONS = { keepAlive: true, noDelay: true, timeout: 4000 };

export interface Message {
  url: URL;
  /** `other` is wherever a redirect leads. */
  to: 'node' | 'token-server' | 'other';
  headers: OutgoingHttpHeaders;
  /** Makes it a POST. `open` is called afresh for each attempt. */
  body?: { type: string; length: number | undefined; open(): Chunks } | undefined;
  signal: AbortSignal;
}

export interface WebAnswer extends AsyncDisposable {
  status: number;
  type: MediaType;
  headers: IncomingHttpHeaders;
  body: AsyncIterable<Buffer>;
}

/** Only the node's own origin is shown this station's certificate, or may go by the name set for the node's. */
function tlsFor(node: Node, { url, to }: Message): ConnectionOptions {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (to === 'node') return clientTls(node, host);
  const anonymous = { ...node, certificateName: '', certificateFile: '', keyFile: '' };
  const options = clientTls(anonymous, host);
  if (to === 'other' || !node.trustedFile) return options;
  // A server with the hospital's own certificate often takes its tokens from a public service.
  const { ca } = clientTls({ ...anonymous, trustedFile: '' }, host);
  return { ...options, ca: [options.ca, ca].flat() as string[] };
}

/** Connections are kept between the requests of one task, and close by themselves after it. */
const agents = new WeakMap<Peer, Map<string, Agent>>();

function agentFor(peer: Peer, message: Message, proxy: URL | undefined): Agent {
  const known = agents.get(peer) ?? new Map<string, Agent>();
  const key = `${message.to} ${message.url.origin} ${proxy?.href}`;
  const options = {
    ...AGENT_OPTIONS,
    proxyEnv: proxy && { HTTP_PROXY: proxy.href, HTTPS_PROXY: proxy.href },
  };
  const agent =
    known.get(key) ??
    (message.url.protocol === 'https:'
      ? new (https().Agent)({ ...options, ...tlsFor(peer.node, message) })
      : new (http().Agent)(options));
  agents.set(peer, known.set(key, agent));
  return agent;
}

function refuseUnencrypted({ node }: Peer, what: string, to: URL, remedy: string): void {
  if (!node.unencryptedCredentials)
    throw new PeerError(
      `${what} would travel unencrypted to ${to.origin}, so nothing was sent. ${remedy} On a network that you trust, you can tick “Send the password or token unencrypted” in its settings (--set unencryptedCredentials=true).`,
      false,
    );
}

/** Throws unless the node's credentials may go to an address. */
export async function requireSafeForCredentials(peer: Peer, url: URL): Promise<void> {
  if (url.protocol !== 'http:') return;
  // A proxy on another machine reads the request, and passes it on as it is.
  const proxy = isUnencrypted(url) ? undefined : await proxyFor(peer.node, url);
  const exposed = [url, proxy].find(
    (one) => one && isUnencrypted({ protocol: 'http:', hostname: one.hostname }),
  );
  if (exposed) refuseUnencrypted(peer, 'Its password or token', exposed, 'Give it an https: address.');
}

/** Makes one request, and again for as long as the server asks for a pause. Any status is returned. */
export async function transmit(peer: Peer, message: Message): Promise<WebAnswer> {
  const { url, body, signal } = message;
  const proxy = await proxyFor(peer.node, url);
  if (proxy && (proxy.username || proxy.password) && isUnencrypted(proxy))
    refuseUnencrypted(peer, 'The proxy’s password', proxy, 'Use a proxy with an https: address.');
  const link = linkTo(peer);
  const options = {
    method: body ? 'POST' : 'GET',
    agent: agentFor(peer, message, proxy),
    // Node would otherwise give a proxy only the agent's idle time to open its tunnel.
    ...(proxy && { timeout: link.connectTimeout * 1000 }),
    headers: {
      'accept-encoding': 'identity',
      ...message.headers,
      'user-agent': `${PRODUCT_NAME}/${PRODUCT_VERSION}`,
      ...(body && { 'content-type': body.type }),
      ...(body?.length !== undefined && { 'content-length': body.length }),
    },
  };
  for (const pauses: number[] = []; ;) {
    await using cleanup = new AsyncDisposableStack();
    const exchange = cleanup.use(new Exchange(url, options, link, signal));
    const response = await exchange.send(body?.open()).catch((error: unknown) => {
      if (!exchange.wasStale) throw proxy && error instanceof PeerError ? proxyError(error, proxy) : error;
    });
    if (!response) continue;
    const pause = pauseFor(response, pauses);
    if (pause === undefined) {
      const { statusCode: status = 0, headers } = response;
      const kept = cleanup.move();
      const type = parseMediaType(headers['content-type']);
      return {
        status,
        type,
        headers,
        body: exchange.read(),
        [Symbol.asyncDispose]: () => kept.disposeAsync(),
      };
    }
    await cleanup.disposeAsync();
    pauses.push(pause);
    await sleep(pause * 1000, undefined, { signal }).catch(() => signal.throwIfAborted());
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
