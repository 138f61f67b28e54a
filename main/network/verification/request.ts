import { VERIFICATION } from '#app/dicom/sop-classes';
import { CommandField, Status } from '#main/dimse/command';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import { associate } from '#main/network/nodes/associate';
import { abortIfStuck, releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { describeStatus, isTransientStatus } from '#main/network/nodes/status';
import { PeerError } from '../../dimse/peer-error';
import { find } from '../query/find';

async function echo(peer: Peer, signal: AbortSignal): Promise<void> {
  const proposals = [{ abstractSyntax: VERIFICATION, transferSyntaxes: UNCOMPRESSED }];
  const association = await associate(peer, { purpose: 'echo', proposals, signal });
  try {
    using _ = abortIfStuck(association, signal);
    const context = association.findContext(VERIFICATION);
    if (!context) throw new PeerError('It accepted the association, but does not offer C-ECHO.', false);
    const response = await association.request(context, {
      CommandField: CommandField['C-ECHO'],
      AffectedSOPClassUID: VERIFICATION,
    });
    if (response.status !== Status.Success)
      throw new PeerError(
        `It failed the echo: ${describeStatus(response)}`,
        isTransientStatus(response.status),
      );
  } finally {
    await releaseWhenDone(association);
  }
}

/** Returns the milliseconds taken. DICOMweb has no echo, so such a node is asked for a study that cannot exist. */
export async function echoPeer(peer: Peer, signal: AbortSignal): Promise<number> {
  const start = performance.now();
  if (peer.node.protocol === 'dimse') await echo(peer, signal);
  else await find(peer, { level: 'study', keys: { StudyInstanceUID: VERIFICATION }, limit: 1, signal });
  return Math.round(performance.now() - start);
}
