import type { IncomingHttpHeaders } from 'node:http';
import { isLoopback } from '#app/contract/names';

/** Another site can point a name of its own at loopback. With TLS, the certificate check prevents that. */
export function isOwnHost({ host }: IncomingHttpHeaders, tls: boolean): boolean {
  const url = URL.parse(`http://${host ?? ''}`);
  return url !== null && (tls || isLoopback(url.hostname));
}

/** A browser always says which page opens a WebSocket, and a page cannot forge that. */
export function isOwnPage(headers: IncomingHttpHeaders, tls: boolean): boolean {
  return (
    isOwnHost(headers, tls) && headers.origin === URL.parse(`http${tls ? 's' : ''}://${headers.host}`)?.origin
  );
}
