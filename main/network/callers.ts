import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import { nodesTitled } from '#app/contract/find-node';
import type { Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { printable } from '#main/dimse/ending';

/** Who calls, and what the settings allow it. The reasons complete "Viewbox rejected the association: …". */
export interface CallerAccess {
  node: Node | undefined;
  /** Why it may do nothing at all, or empty. */
  unwelcome: string;
  /** Why it may not query, retrieve or ask for commitment, or empty. */
  barred: string;
}

/** The addresses of host names, for `callerAccessOf`. */
export type Addresses = ReadonlyMap<string, readonly string[]>;

/** Undefined where nothing has to be looked up. A name that cannot be resolved has no address. */
export function resolveHosts(settings: Settings, aeTitle: string): Promise<Addresses> | undefined {
  const names = nodesTitled(settings, aeTitle)
    .map(({ host }) => host)
    .filter((host) => !isIP(host));
  if (!settings.network.checkAddresses || names.length === 0) return undefined;
  const resolve = async (name: string): Promise<[string, string[]]> => {
    const found = await lookup(name, { all: true }).catch(() => []);
    return [name, found.map(({ address }) => address)];
  };
  return Promise.all(names.map(resolve)).then((entries) => new Map(entries));
}

/** One IPv6 address can be written in many ways. */
function isAmong(address: string, others: readonly string[]): boolean {
  const familyOf = (one: string): 'ipv4' | 'ipv6' => (isIP(one) === 6 ? 'ipv6' : 'ipv4');
  const list = new BlockList();
  for (const other of others) if (isIP(other)) list.addAddress(other, familyOf(other));
  return list.check(address, familyOf(address));
}

export function callerAccessOf(
  settings: Settings,
  aeTitle: string,
  host: string,
  addresses?: Addresses,
): CallerAccess {
  const { callers, checkAddresses } = settings.network;
  const titled = nodesTitled(settings, aeTitle);
  const node =
    titled.find((one) => isAmong(host, addresses?.get(one.host) ?? [one.host])) ??
    (checkAddresses ? undefined : titled[0]);
  if (node) return { node, unwelcome: '', barred: node.mayQuery ? '' : 'this node is not allowed to query' };
  const unknown = `"${printable(aeTitle, 16)}" is not a known node${titled.length > 0 ? ' at that address' : ''}`;
  return {
    node,
    unwelcome: callers === 'known' ? unknown : '',
    barred: callers === 'everyone' && !titled.some(({ deidentify }) => deidentify) ? '' : unknown,
  };
}
