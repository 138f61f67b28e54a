import { isLoopback } from './names';
import { BrowserSettings } from './users';

/** The origin of a station's page, from its address as people type or paste it. Throws the reason if it is none. */
export function stationOrigin(typed: string): string {
  const text = typed.trim();
  const hasScheme = text.includes('://');
  const url = URL.parse(hasScheme ? text : `https://${text}`);
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.username || url.password)
    throw new Error('Give the address as the station shows it, such as https://reading-room:8104/.');
  if (url.protocol === 'http:' && !isLoopback(url.hostname))
    throw new Error('A station on another machine has an address that starts with https://.');
  if (!hasScheme && !/:\d+(\/|$)/.test(text)) url.port = String(BrowserSettings.parse({}).port);
  return url.origin;
}
