import { connect } from 'node:net';
import { requestOver, SOCKET_OPTIONS, type Call } from '../requestor';

export interface Address {
  host: string;
  port: number;
}

/** Asks for an association over TCP. */
export async function requestAssociation({ host, port }: Address, call: Call) {
  const socket = connect({ host, port, ...SOCKET_OPTIONS });
  try {
    const association = await requestOver(socket, 'connect', call);
    // The wait for a dead peer to close must not keep a command running.
    void association.ended.then(() => socket.unref());
    return association;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
