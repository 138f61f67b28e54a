import { causeOf, disconnected } from '#main/dimse/ending';
import { describeTlsFault } from '#main/network/nodes/tls';
import { PeerError } from '../../dimse/peer-error';
import { http } from './node-http';

/** An answer whose status is not one of success. */
export class HttpError extends PeerError {
  constructor(
    message: string,
    transient: boolean,
    readonly status: number,
  ) {
    super(message, transient);
  }
}

const statuses: Record<number, [words: string, transient: boolean]> = {
  400: ['It did not accept the request', false],
  401: ['It refused the credentials, or wants some', false],
  403: ['It does not allow this user to do that', false],
  404: ['It has no such object, or no such service at that address', false],
  405: ['It does not offer this service at that address', false],
  406: ['It cannot answer in a form that Viewbox reads', false],
  407: ['A proxy on the way wants credentials', false],
  408: ['It gave up waiting for the request', true],
  409: ['It refused the request for a conflict', false],
  410: ['It no longer has the object', false],
  413: ['It refused the request, or its answer, as too large', false],
  414: ['It refused the request as too long', false],
  415: ['It does not accept the form of the request', false],
  424: ['It cannot reach its own storage', true],
  425: ['It is not ready', true],
  429: ['It is getting too many requests', true],
  501: ['It does not offer this service', false],
  502: ['A gateway on the way could not reach it', true],
  503: ['It is busy or out of service', true],
  504: ['A gateway on the way gave up waiting for it', true],
  505: ['It does not speak HTTP/1.1', false],
  507: ['It is out of storage', true],
};

/** `detail` is the server's own explanation, already made printable. */
export function httpError(status: number, detail = ''): HttpError {
  const [words, transient] =
    statuses[status] ??
    (status >= 500 ? ['It had an internal fault', true] : ['It refused the request', false]);
  const code = `HTTP ${status} ${http().STATUS_CODES[status] ?? ''}`.trim();
  return new HttpError(`${words} (${code}${detail && `: "${detail}"`}).`, transient, status);
}

export function connectionError(
  error: NodeJS.ErrnoException,
  connected: boolean,
  secure: boolean,
): PeerError {
  const options = { cause: error };
  const refusal = secure && describeTlsFault(error);
  if (refusal) return new PeerError(refusal, false, options);
  if (error.code?.startsWith('HPE_'))
    return new PeerError('Its answer is not valid HTTP. Check the address and its port.', false, options);
  const message = connected
    ? `The connection was lost (${causeOf(error)}).`
    : disconnected(false, error).message;
  return new PeerError(message, true, options);
}

/** Names the proxy in a failure to get an answer through it. */
export function proxyError(error: PeerError, { origin }: URL): PeerError {
  const { code, statusCode } = (error.cause ?? {}) as { code?: string; statusCode?: number };
  if (code !== 'ERR_PROXY_TUNNEL')
    return new PeerError(`${error.message} It was called through the proxy ${origin}.`, error.transient);
  // Node's own message has the proxy's password in it.
  const refusal = statusCode ? httpError(statusCode) : undefined;
  const why =
    statusCode === 407 ? 'wants a user name and password, or refused them' : 'made no connection to it';
  return new PeerError(
    `The proxy ${origin} ${why}${refusal ? ` (HTTP ${statusCode})` : ''}.`,
    refusal?.transient ?? true,
  );
}

/** Whether a server has answered with one of these statuses. */
export const hasStatus = (error: unknown, ...wanted: number[]): boolean =>
  error instanceof HttpError && wanted.includes(error.status);
