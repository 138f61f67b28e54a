import { tagOf } from '#app/dicom/dictionary';
import type { Match } from '#app/dicom/match';
import { CommandField, Status } from '#main/dimse/command';
import { flatten, readDataSet } from '#main/dimse/identifier';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import { associate } from '#main/network/nodes/associate';
import { abortIfStuck, releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { describeStatus, isTransientStatus, isWarning } from '#main/network/nodes/status';
import { PeerError } from '../../dimse/peer-error';
import {
  referenceKeys,
  referenceSequences,
  STUDY_MANAGEMENT,
  studyKeys,
  studyManagementClasses,
} from './protocol';

/** Asks a node for a study's status by N-GET. */
export async function getStudy(peer: Peer, studyUid: string, signal: AbortSignal): Promise<Match> {
  if (peer.node.protocol !== 'dimse') throw new PeerError('A DICOMweb node has no study management.', false);
  const proposals = studyManagementClasses.map((abstractSyntax) => ({
    abstractSyntax,
    transferSyntaxes: UNCOMPRESSED,
  }));
  const association = await associate(peer, { purpose: 'query', proposals, signal });
  try {
    using _ = abortIfStuck(association, signal);
    const context = studyManagementClasses.map((uid) => association.findContext(uid)).find(Boolean);
    if (!context) throw new PeerError('It does not offer study management to this station.', false);
    const response = await association.request(context, {
      CommandField: CommandField['N-GET'],
      RequestedSOPClassUID: STUDY_MANAGEMENT,
      RequestedSOPInstanceUID: studyUid,
      AttributeIdentifierList: [...studyKeys, ...referenceSequences].map(tagOf).sort((a, b) => a - b),
    });
    if (response.status !== Status.Success && !isWarning(response.status))
      throw new PeerError(
        `It gave no status: ${describeStatus(response)}`,
        isTransientStatus(response.status),
      );
    const values = flatten(await readDataSet(response.data, context.transferSyntax, peer.node.characterSet), [
      ...studyKeys,
      ...referenceKeys,
    ]);
    if (values.StudyInstanceUID && values.StudyInstanceUID !== studyUid)
      throw new PeerError('It answered about another study.', false);
    return values;
  } finally {
    await releaseWhenDone(association);
  }
}
