import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { HttpError } from './reply';

// A browser adds a Basic password that it was once given to any page's requests. So it is never asked for one, a
// page must be listed to be answered at all, and CORS never allows the browser's own credentials.

export const isBrowser = (headers: IncomingHttpHeaders): boolean =>
  headers.origin !== undefined || headers['sec-fetch-site'] !== undefined;

/** Whatever an object holds, a browser must not run it, keep it, or show it in another site's page. */
export const GUARD_HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "sandbox; default-src 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  Vary: 'Origin, Accept',
};

export const PREFLIGHT_HEADERS = {
  'Access-Control-Allow-Methods': 'GET, POST',
  'Access-Control-Allow-Headers': 'Authorization, Accept, Content-Type, Cache-Control, X-Requested-With',
  'Access-Control-Max-Age': '600',
};

/** Throws if a page that is not listed has made the request. */
export function admitOrigin(
  { origin, 'sec-fetch-site': site }: IncomingHttpHeaders,
  response: ServerResponse,
  allowed: readonly string[],
): void {
  // An image, a link or a frame in another site's page states no origin.
  const isAllowed =
    origin === undefined ? [undefined, 'none', 'same-origin'].includes(site) : allowed.includes(origin);
  if (!isAllowed)
    throw new HttpError(403, 'Pages of this origin may not call. See the setting browser.dicomwebOrigins.');
  if (origin)
    response
      .setHeader('Access-Control-Allow-Origin', origin)
      .setHeader('Access-Control-Expose-Headers', 'Warning, Content-Location, Retry-After');
}
