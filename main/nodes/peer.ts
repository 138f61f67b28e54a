import { RequestError } from '#app/base/errors';
import { addressOf, Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { AssociationError } from '../dimse/ending';

/** A node, with all that is needed to call it. */
export interface Peer {
  node: Node;
  settings: Settings;
  /** The title under which this station is listening. */
  ownTitle: string;
  /** Its password or token, or empty. */
  secret: string;
  /** Hears of each rejection and abort, for the status area and the log. */
  notify(subject: string, message: string): void;
}

/** A failure in dealing with a peer, in whole sentences in which "it" is the peer. */
export class PeerError extends Error {
  constructor(
    message: string,
    /** Whether the same attempt may succeed later. */
    readonly transient: boolean,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function isTransient(error: unknown): boolean {
  return error instanceof AssociationError
    ? !error.ending.permanent
    : error instanceof PeerError && error.transient;
}

/** Comes before any request that names a patient or an original object. */
export function needIdentitiesAllowed({ alias, deidentify }: Node): void {
  if (deidentify)
    throw new PeerError(`${alias} takes only de-identified copies, and is told nothing else.`, false);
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
export function findNode({ nodes }: Settings, reference: string): Node {
  const given = reference.includes('@') ? nodeAt(reference) : undefined;
  const node =
    nodes.known.find(({ id }) => id === reference) ??
    nodes.known.find(({ alias }) => alias.toLowerCase() === reference.toLowerCase()) ??
    nodes.known.find((known) => addressOf(known) === given?.id) ??
    // A host has many names, and another of them must not get round the profile.
    nodes.known.find(
      (known) => known.deidentify && known.aeTitle === given?.aeTitle && known.port === given.port,
    ) ??
    given;
  if (!node) throw new RequestError('not-found', `There is no node named "${reference}".`);
  return node;
}

/** The DIMSE nodes that go by an AE title. */
export function nodesTitled({ nodes }: Settings, aeTitle: string): Node[] {
  return nodes.known.filter((node) => node.protocol === 'dimse' && node.aeTitle === aeTitle);
}
