import { VERIFICATION } from '#app/dicom/sop-classes';
import { CommandField } from '#main/dimse/command';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import type { Call } from '#main/dimse/requestor';
import { requestAssociation, type Address } from '#main/dimse/testing/dial';

/** Sends one C-ECHO on an association of its own, and returns the peer's status. */
export async function echo(address: Address, call: Omit<Call, 'proposals' | 'handler'>): Promise<number> {
  const proposals = [{ abstractSyntax: VERIFICATION, transferSyntaxes: UNCOMPRESSED }];
  const association = await requestAssociation(address, { ...call, proposals });
  try {
    const context = association.findContext(VERIFICATION);
    if (!context) throw new Error('It accepted the association, but does not offer C-ECHO.');
    const { status } = await association.request(context, {
      CommandField: CommandField['C-ECHO'],
      AffectedSOPClassUID: VERIFICATION,
    });
    return status;
  } finally {
    await association.release();
  }
}
