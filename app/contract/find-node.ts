import { RequestError } from '../base/errors';
import { addressOf, Node } from './nodes';

/** The settings, as far as they list nodes. */
export interface WithNodes {
  nodes: { known: Node[] };
}

/** A node with default settings for `AET@HOST:PORT`. Its ID and alias are that address. */
export function nodeAt(address: string): Node {
  const [, aeTitle, bracketed, plain, port] = /^(.+)@(?:\[(.+)\]|([^:@]+)):(\d+)$/.exec(address) ?? [];
  if (!port) throw new RequestError('usage', `"${address}" is not an address such as PACS@10.0.0.5:104.`);
  const parsed = Node.safeParse({
    id: '-',
    alias: '-',
    aeTitle,
    host: bracketed ?? plain,
    port: Number(port),
  });
  if (!parsed.success) {
    const [{ path, message } = { path: [], message: '' }] = parsed.error.issues;
    throw new RequestError(
      'usage',
      `"${address}": ${path[0] === 'port' ? 'A port is a number from 1 to 65535' : message}.`,
    );
  }
  return { ...parsed.data, id: addressOf(parsed.data), alias: addressOf(parsed.data) };
}

/** An address that is a known node's stands for that node. */
export function findNode({ nodes }: WithNodes, reference: string): Node {
  const given = reference.includes('@') ? nodeAt(reference) : undefined;
  const node =
    nodes.known.find(({ id }) => id === reference) ??
    nodes.known.find(({ alias }) => alias.toLowerCase() === reference.toLowerCase()) ??
    nodes.known.find((known) => addressOf(known) === given?.id) ??
    // Another name for the same host must not bypass the node's de-identification profile.
    nodes.known.find(
      (known) => known.deidentify && known.aeTitle === given?.aeTitle && known.port === given.port,
    ) ??
    given;
  if (!node) throw new RequestError('not-found', `There is no node named "${reference}".`);
  return node;
}

/** The DIMSE nodes that go by an AE title. */
export function nodesTitled({ nodes }: WithNodes, aeTitle: string): Node[] {
  return nodes.known.filter((node) => node.protocol === 'dimse' && node.aeTitle === aeTitle);
}
