import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type RequestHandler } from '#main/dimse/association';
import { CommandField } from '#main/dimse/command';
import { preferredSyntax, UNCOMPRESSED, type Offer } from '#main/dimse/negotiation';
import { STORAGE_COMMITMENT } from './protocol';

export function commitmentService(reported: RequestHandler): Service {
  const offer: Offer = {
    roles: { scu: true, scp: true },
    chooseSyntax: (proposed) => preferredSyntax(proposed, UNCOMPRESSED),
  };
  return {
    offer: (abstractSyntax) => (abstractSyntax === STORAGE_COMMITMENT ? offer : undefined),
    handle: (request) =>
      request.command.CommandField === CommandField['N-EVENT-REPORT']
        ? reported(request)
        : refuseOperation(request),
  };
}
