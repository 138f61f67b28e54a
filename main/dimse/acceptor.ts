import type { Duplex } from 'node:stream';
import { Association, refuseOperation, type RequestHandler } from './association';
import { printable, Rejection, type Ending } from './ending';
import { agreedContexts, answer, type Offer } from './negotiation';
import { APPLICATION_CONTEXT, type AssociateReject, type AssociateRequest } from './pdu';
import { UpperLayer, type LinkOptions } from './upper-layer';

/** One service class as the acceptor performs it. */
export interface Service {
  /** Undefined for a SOP class that is not this service's. */
  offer(abstractSyntax: string): Offer | undefined;
  handle: RequestHandler;
}

export type Admission =
  /** `link` replaces the acceptor's, for a caller that has terms of its own. */
  | { services: readonly Service[]; link?: LinkOptions | undefined }
  /** `why` completes "Viewbox rejected the association: …". */
  | { rejection: AssociateReject; why: string };

export interface Acceptor {
  link: LinkOptions;
  /** For what `admit` needs and cannot wait for. It must not reject. */
  prepare?(request: AssociateRequest): Promise<void> | undefined;
  admit(request: AssociateRequest): Admission;
  opened(association: Association, request: AssociateRequest): void;
  /** The connection came to no association. */
  failed(ending: Ending, request: AssociateRequest | undefined): void;
}

/** Plays the acceptor on a connected transport. Each request goes to the first service that offers its context's class. */
export function acceptOver(transport: Duplex, acceptor: Acceptor): void {
  let request: AssociateRequest | undefined;

  function judge(request: AssociateRequest): void {
    if (request.applicationContext !== APPLICATION_CONTEXT) return layer.reject(Rejection.ApplicationContext);
    if (request.contexts.length === 0)
      return layer.reject(Rejection.NoReason, 'it proposed no presentation context');
    const admission = acceptor.admit(request);
    if ('rejection' in admission) return layer.reject(admission.rejection, admission.why);

    const link = admission.link ?? acceptor.link;
    layer.adopt(link);
    const serviceFor = (uid: string): Service | undefined =>
      admission.services.find((service) => service.offer(uid));
    const accept = answer(request, (uid) => serviceFor(uid)?.offer(uid), link.maxPduLength);
    const terms = {
      callingAeTitle: printable(request.callingAeTitle),
      calledAeTitle: printable(request.calledAeTitle),
      contexts: agreedContexts(request, accept, 'acceptor'),
      peerMaxLength: request.user.maxLength,
    };
    const association = new Association(layer, terms, (incoming) =>
      (serviceFor(incoming.context.abstractSyntax)?.handle ?? refuseOperation)(incoming),
    );
    acceptor.opened(association, request);
    layer.accept(accept);
  }

  const layer = new UpperLayer(transport, acceptor.link, {
    indicate(pdu) {
      if (pdu.type !== 'A-ASSOCIATE-RQ') return;
      request = pdu;
      const preparing = acceptor.prepare?.(pdu);
      if (!preparing) return judge(pdu);
      preparing
        .then(() => layer.ending ?? judge(pdu))
        .catch((error: unknown) => layer.abort(`an internal fault (${String(error)})`));
    },
    ended: (ending) => acceptor.failed(ending, request),
  });
  layer.listen();
}
