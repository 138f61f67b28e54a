import { isLoopback } from '#app/contract/names';
import type { Node } from '#app/contract/nodes';
import { systemProxy } from '#native/network/system-proxy';
import { PeerError } from '../../dimse/peer-error';

/** The proxy through which a node reaches an address, if any. It may hold a password, so show only its origin. */
export async function proxyFor({ proxy }: Node, url: URL): Promise<URL | undefined> {
  if (proxy === 'none' || (!proxy && isLoopback(url.hostname))) return undefined;
  const address = proxy || (await systemProxy(url));
  if (!address) return undefined;
  const parsed = URL.parse(address);
  if (parsed && /^https?:$/.test(parsed.protocol)) return parsed;
  throw new PeerError(
    'The system’s proxy is not an http:// or https:// address. Give this node another, or none (--set proxy=none).',
    false,
  );
}
