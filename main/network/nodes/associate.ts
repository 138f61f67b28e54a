import { connect } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { codeOf } from '../../base/files/system-errors';
import type { Association, RequestHandler } from '../../dimse/association';
import { AssociationError, subjects, type Ending } from '../../dimse/ending';
import type { Proposal } from '../../dimse/negotiation';
import { PeerError } from '../../dimse/peer-error';
import { requestOver, SOCKET_OPTIONS } from '../../dimse/requestor';
import type { LinkOptions } from '../../dimse/upper-layer';
import { needIdentitiesAllowed, type Peer } from './peer';
import { clientTls, describeTlsFault } from './tls';

export type Purpose = 'echo' | 'query' | 'retrieve' | 'send' | 'commit' | 'print' | 'message';

export interface AssociationOptions {
  purpose: Purpose;
  proposals: readonly Proposal[];
  /** Serves the requests that the peer makes in return. */
  handler?: RequestHandler;
  /** Gives up the attempt to associate. It has no effect once there is an association. */
  signal?: AbortSignal;
}

export function callingTitle({ node, ownTitle }: Peer, purpose: Purpose): string {
  return (
    (purpose !== 'echo' && purpose !== 'print' && purpose !== 'message' && node[`${purpose}CallingTitle`]) ||
    node.callingTitle ||
    ownTitle
  );
}

export function linkTo({ node, settings: { network } }: Pick<Peer, 'node' | 'settings'>): LinkOptions {
  return {
    ...network,
    maxPduLength: node.maxPduLength || network.maxPduLength,
    connectTimeout: node.connectTimeout || network.connectTimeout,
    replyTimeout: node.replyTimeout || network.replyTimeout,
  };
}

/** A time-out ends in an abort too. A node that is merely down is reported by the job or the search. */
function report({ node, notify }: Peer, { kind, message }: Ending): void {
  if (kind === 'rejected' || kind === 'aborted' || kind === 'timed-out')
    notify(subjects[kind](node.alias), message);
}

/** Opens an association on the node's terms. Rejects with an AssociationError, a PeerError or the signal's reason. */
export async function associate(
  peer: Peer,
  { purpose, proposals, handler, signal }: AssociationOptions,
): Promise<Association> {
  signal?.throwIfAborted();
  if (['query', 'retrieve', 'message'].includes(purpose)) needIdentitiesAllowed(peer.node);
  const { host, port, tls, aeTitle } = peer.node;
  const secure = tls ? clientTls(peer.node, host) : undefined;
  const plain = connect({ host, port, ...SOCKET_OPTIONS });
  const socket = secure ? connectSecurely({ ...secure, socket: plain }) : plain;
  let fault: unknown;
  socket.once('error', (error) => (fault = error));
  let handshaking = false;
  plain.once('connect', () => (handshaking = tls));
  socket.once('secureConnect', () => (handshaking = false));
  const giveUp = (): void => void socket.destroy();
  signal?.addEventListener('abort', giveUp);
  try {
    const association = await requestOver(socket, secure ? 'secureConnect' : 'connect', {
      calledAeTitle: aeTitle,
      callingAeTitle: callingTitle(peer, purpose),
      proposals,
      handler,
      link: linkTo(peer),
    });
    void association.ended.then((ending) => {
      // The wait for a dead peer to close must not keep a command running.
      socket.unref();
      report(peer, ending);
    });
    return association;
  } catch (error) {
    socket.destroy();
    signal?.throwIfAborted();
    if (error instanceof AssociationError) report(peer, error.ending);
    const refusal = secure && error instanceof AssociationError && describeTlsFault(fault);
    if (refusal) throw new PeerError(refusal, false, { cause: fault });
    if (!handshaking || codeOf(fault) !== 'ECONNRESET') throw error;
    const message = 'It hung up during the TLS handshake. Check that this port speaks DICOM over TLS.';
    throw new PeerError(message, true, { cause: fault });
  } finally {
    signal?.removeEventListener('abort', giveUp);
  }
}
