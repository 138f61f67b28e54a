import { setTimeout as sleep } from 'node:timers/promises';
import { encodeDataSet } from '#app/dicom/write-data-set';
import type { RequestHandler } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { encodingOf } from '#main/dimse/identifier';
import { UNCOMPRESSED, type Proposal } from '#main/dimse/negotiation';
import { associate } from '#main/network/nodes/associate';
import { abortIfStuck, releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { describeStatus, isTransientStatus } from '#main/network/nodes/status';
import { PeerError } from '../../dimse/peer-error';
import { REQUEST_COMMITMENT, STORAGE_COMMITMENT, STORAGE_COMMITMENT_INSTANCE } from './protocol';

export const commitmentProposal: Proposal = {
  abstractSyntax: STORAGE_COMMITMENT,
  transferSyntaxes: UNCOMPRESSED,
};
export const NO_COMMITMENT = 'It does not offer storage commitment to this station.';

export interface CommitmentRequest {
  transactionUid: string;
  objects: readonly { sopClassUid: string; sopInstanceUid: string }[];
  signal: AbortSignal;
  /** Called just before the request goes out, since the report may overtake the response. */
  asking(): void;
  /** Called if it is certain that no report will come. */
  refused(reason: string): void;
  report: RequestHandler;
  /** Resolves when the report has come, by any association. */
  reported: Promise<void>;
}

/** Waits for the first of `events`, for `seconds` at most. */
export async function waitAtMost(
  seconds: number,
  signal: AbortSignal,
  ...events: Promise<unknown>[]
): Promise<void> {
  const over = new AbortController();
  const timeout = sleep(seconds * 1000, undefined, { signal: AbortSignal.any([signal, over.signal]) });
  await Promise.race([timeout, ...events]).finally(() => over.abort());
}

/** Sends the N-ACTION, and keeps the association open for a while in case the report comes on it. */
export async function requestCommitment(peer: Peer, options: CommitmentRequest): Promise<void> {
  const { signal } = options;
  if (peer.node.protocol !== 'dimse')
    throw new PeerError('A DICOMweb node needs a DIMSE node to commit for it.', false);
  const association = await associate(peer, {
    purpose: 'commit',
    proposals: [commitmentProposal],
    handler: options.report,
    signal,
  });
  try {
    using _ = abortIfStuck(association, signal);
    const context = association.findContext(STORAGE_COMMITMENT);
    if (!context) throw new PeerError(NO_COMMITMENT, false);
    const data = encodeDataSet(
      {
        TransactionUID: options.transactionUid,
        ReferencedSOPSequence: options.objects.map(({ sopClassUid, sopInstanceUid }) => ({
          ReferencedSOPClassUID: { value: sopClassUid, copied: true },
          ReferencedSOPInstanceUID: { value: sopInstanceUid, copied: true },
        })),
      },
      encodingOf(context.transferSyntax),
    );
    const command = {
      CommandField: CommandField['N-ACTION'],
      RequestedSOPClassUID: STORAGE_COMMITMENT,
      RequestedSOPInstanceUID: STORAGE_COMMITMENT_INSTANCE,
      ActionTypeID: REQUEST_COMMITMENT,
    };
    options.asking();
    const response = await association.request(context, command, data);
    if (response.status !== Status.Success) {
      const reason = `It refused the request for commitment: ${describeStatus(response)}`;
      options.refused(reason);
      throw new PeerError(reason, isTransientStatus(response.status));
    }
    await waitAtMost(peer.node.commitWait, signal, options.reported, association.ended);
  } finally {
    await releaseWhenDone(association);
  }
}
