import type { ClientAuth, CustomFetch, TokenEndpointResponse } from 'openid-client';
import { printable } from '#main/dimse/ending';
import type { Peer } from '#main/network/nodes/peer';
import { PeerError } from '../../dimse/peer-error';
import { assertionOf, readServiceAccount } from '../nodes/service-account';
import { httpError } from './failures';
import { requireSafeForCredentials, readWhole, transmit } from './transport';

const MAX_TOKEN_ANSWER_BYTES = 2 ** 20;
const JWT_BEARER = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
const GOOGLE_SCOPE = 'https://www.googleapis.com/auth/cloud-healthcare';

interface Grant {
  tokenUrl: string;
  clientId: string;
  type: string;
  parameters: Record<string, string>;
  authentication: ClientAuth;
}

/** The token server has said no to the credentials. */
export class TokenRefusal extends PeerError {}

/** What a token server says of a refusal (RFC 6749 5.2), without any secret that it repeats. */
function reasonIn(bytes: Buffer, secrets: string[]): string {
  try {
    const { error, error_description: description } = JSON.parse(bytes.toString()) as Record<string, unknown>;
    const text = [error, description].filter((one) => typeof one === 'string').join(': ');
    const hidden = secrets.filter(Boolean).reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
    return printable(hidden.replace(/\s+/g, ' '), 300);
  } catch {
    return '';
  }
}

async function request(peer: Peer, grant: Grant): Promise<TokenEndpointResponse> {
  const client = await import('openid-client');
  const { tokenUrl, clientId, authentication } = grant;
  const url = new URL(tokenUrl);
  await requireSafeForCredentials(peer, url);
  const isOwn = [peer.node.url, peer.node.wadoUrl].some((one) => URL.parse(one)?.origin === url.origin);
  // It uses the node's proxy, trusted certificates and time-outs. A redirect is never followed.
  const post: CustomFetch = async (_, { headers, body }) => {
    const form = Buffer.from(String(body));
    await using answer = await transmit(peer, {
      url,
      to: isOwn ? 'node' : 'token-server',
      headers,
      body: { type: 'application/x-www-form-urlencoded', length: form.length, open: () => [form] },
      signal: new AbortController().signal,
    });
    const bytes = await readWhole(answer.body, MAX_TOKEN_ANSWER_BYTES);
    if (answer.status === 200)
      return new Response(bytes.toString(), { headers: { 'content-type': 'application/json' } });
    const secrets = [
      peer.secret.trim(),
      headers.authorization?.split(' ')[1] ?? '',
      grant.parameters.assertion ?? '',
    ];
    const encoded = new URLSearchParams({ _: peer.secret.trim() }).toString().slice('_='.length);
    const { message, transient } = httpError(answer.status, reasonIn(bytes, [...secrets, encoded]));
    throw new ([400, 401].includes(answer.status) ? TokenRefusal : PeerError)(message, transient);
  };
  const server = { issuer: url.origin, token_endpoint: url.href };
  const configuration = new client.Configuration(server, clientId, undefined, authentication);
  configuration[client.customFetch] = post;
  // `requireSafeForCredentials` has decided on that.
  client.allowInsecureRequests(configuration);
  try {
    return await client.genericGrantRequest(configuration, grant.type, grant.parameters);
  } catch (error) {
    const { cause } = error as Error;
    // The library's own error holds the answer, which may hold a token, so it is not passed on.
    const failure =
      cause instanceof PeerError ? cause : new PeerError('Its answer holds no bearer token.', false);
    failure.message = `No token came from ${url.origin}. ${failure.message}`;
    throw failure;
  }
}

async function asClient(peer: Peer): Promise<TokenEndpointResponse> {
  const { ClientSecretBasic, ClientSecretPost } = await import('openid-client');
  const { tokenUrl, clientId, scope, audience } = peer.node;
  const secret = peer.secret.trim();
  if (!secret) throw new PeerError('Its client secret is missing. Enter it again.', false);
  const parameters = { ...(scope && { scope }), ...(audience && { audience }) };
  const grant = { tokenUrl, clientId, type: 'client_credentials', parameters };
  // A client is registered for one of the two ways to authenticate, and its user seldom knows which.
  return request(peer, { ...grant, authentication: ClientSecretPost(secret) }).catch((error: unknown) => {
    if (!(error instanceof TokenRefusal)) throw error;
    return request(peer, { ...grant, authentication: ClientSecretBasic(secret) });
  });
}

async function asServiceAccount(peer: Peer): Promise<TokenEndpointResponse> {
  const account = readServiceAccount(peer.secret);
  return request(peer, {
    tokenUrl: account.tokenUrl,
    clientId: account.email,
    type: JWT_BEARER,
    parameters: { assertion: await assertionOf(account, peer.node.scope || GOOGLE_SCOPE) },
    // The assertion identifies the client, so no other authentication is sent.
    authentication: () => {},
  });
}

/** Asks the node's OAuth 2 server for a new token. */
export const requestToken = (peer: Peer): Promise<TokenEndpointResponse> =>
  (peer.node.credentials === 'service-account' ? asServiceAccount : asClient)(peer);
