import { VERIFICATION } from '#app/dicom/sop-classes';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { preferredSyntax, UNCOMPRESSED, type Offer } from '#main/dimse/negotiation';

const offer: Offer = {
  roles: { scu: false, scp: true },
  chooseSyntax: (proposed) => preferredSyntax(proposed, UNCOMPRESSED),
};

export const verificationService: Service = {
  offer: (abstractSyntax) => (abstractSyntax === VERIFICATION ? offer : undefined),
  handle: (request) =>
    request.command.CommandField === CommandField['C-ECHO']
      ? request.respond({ Status: Status.Success })
      : refuseOperation(request),
};
