import type { Duplex } from 'node:stream';
import { Association, type RequestHandler } from './association';
import { AssociationError } from './ending';
import { agreedContexts, propose, type Proposal } from './negotiation';
import { UpperLayer, type LinkOptions } from './upper-layer';

export interface Call {
  calledAeTitle: string;
  callingAeTitle: string;
  proposals: readonly Proposal[];
  link: LinkOptions;
  /** Serves the requests that the peer makes in return, as in C-GET and storage commitment. */
  handler?: RequestHandler;
}

/** Keep-alive probes find a peer that has vanished while idle. */
export const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 } as const;

/** Asks for an association over a transport that emits `readyEvent` once connected. Rejects with an AssociationError. */
export function requestOver(transport: Duplex, readyEvent: string, call: Call): Promise<Association> {
  return new Promise((resolve, reject) => {
    const request = propose(call, call.proposals, call.link.maxPduLength);
    const layer: UpperLayer = new UpperLayer(transport, call.link, {
      indicate(accept) {
        if (accept.type !== 'A-ASSOCIATE-AC') return;
        const { callingAeTitle, calledAeTitle } = request;
        const contexts = agreedContexts(request, accept, 'requestor');
        resolve(
          new Association(
            layer,
            { callingAeTitle, calledAeTitle, contexts, peerMaxLength: accept.user.maxLength },
            call.handler,
          ),
        );
      },
      ended: (ending) => reject(new AssociationError(ending)),
    });
    layer.request(request, readyEvent);
  });
}
