import type { RetrieveTarget } from '#app/contract/jobs';
import type { QueryLevel } from '#app/contract/nodes';
import type { Association } from '#main/dimse/association';
import { CommandField, isPending, Status } from '#main/dimse/command';
import { encodeIdentifier } from '#main/dimse/identifier';
import { UNCOMPRESSED, type Proposal } from '#main/dimse/negotiation';
import { abortIfStuck } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { describeStatus, isTransientStatus } from '#main/network/nodes/status';
import { PeerError } from '../../dimse/peer-error';
import { find } from '../query/find';
import { levelNames, uniqueKeys } from '../query/models';
import { modelsFor } from '../query/request-keys';

const UNKNOWN_DESTINATION = 0xa801;

/** A peer's own count of its sub-operations. `sent` includes `warned`. */
export interface Tally {
  total: number;
  sent: number;
  failed: number;
  warned: number;
}

export interface Retrieval {
  target: RetrieveTarget;
  signal: AbortSignal;
  progress(tally: Tally): void;
}

export interface Result extends Tally {
  /** Whether it ended with a warning status, which B000 also is when some objects failed. */
  warning: boolean;
  failure?: PeerError;
  /** Whether the failure is that the node does not know the move destination. */
  isDestinationUnknown?: boolean;
}

export function levelOf({ studyUid, seriesUid, instanceUid }: RetrieveTarget): QueryLevel {
  if (instanceUid) return 'instance';
  return seriesUid ? 'series' : studyUid ? 'study' : 'patient';
}

/** The unique keys that name a target. */
export function keysOf({
  patientId,
  studyUid,
  seriesUid,
  instanceUid,
}: RetrieveTarget): Record<string, string> {
  if (!studyUid) return { PatientID: patientId! };
  return {
    StudyInstanceUID: studyUid,
    ...(seriesUid && { SeriesInstanceUID: seriesUid }),
    ...(instanceUid && { SOPInstanceUID: instanceUid }),
  };
}

export function retrieveProposals({ node }: Peer, by: 'move' | 'get', target: RetrieveTarget): Proposal[] {
  const level = levelOf(target);
  const candidates = modelsFor(node, level);
  if (candidates.length === 0)
    throw new PeerError(`The model that is set for it has no ${level} level.`, false);
  const extended = node.relational ? Uint8Array.of(1) : undefined;
  return candidates.map((model) => ({ abstractSyntax: model[by], transferSyntaxes: UNCOMPRESSED, extended }));
}

/** The patient root models name the patient, even to retrieve one study. */
async function patientOf(peer: Peer, { target, signal }: Retrieval): Promise<string> {
  if (target.patientId) return target.patientId;
  const keys = { StudyInstanceUID: target.studyUid! };
  const { matches } = await find(peer, { level: 'study', keys, limit: 1, signal });
  signal.throwIfAborted();
  if (!matches[0]) throw new PeerError('It has no such study.', false);
  return matches[0].PatientID!;
}

/** One C-MOVE to `destination`, or one C-GET if there is none. A failure status is returned, with the counts. */
export async function requestRetrieval(
  peer: Peer,
  association: Association,
  retrieval: Retrieval,
  destination?: string,
): Promise<Result> {
  const { target, signal } = retrieval;
  const by = destination ? 'move' : 'get';
  const level = levelOf(target);
  const model = modelsFor(peer.node, level).find((one) => association.findContext(one[by]));
  if (!model) {
    const [name, other] = destination ? (['C-MOVE', 'C-GET'] as const) : (['C-GET', 'C-MOVE'] as const);
    throw new PeerError(`It does not accept ${name} from this station. It may accept ${other}.`, false);
  }
  const context = association.findContext(model[by])!;
  const keys = { ...keysOf(target), QueryRetrieveLevel: levelNames[level] };
  const patient = model.levels[0] === 'patient' && { [uniqueKeys.patient]: await patientOf(peer, retrieval) };
  const identifier = encodeIdentifier({ ...keys, ...patient }, context.transferSyntax, {
    characterSet: peer.node.characterSet,
  });
  const command = {
    CommandField: CommandField[destination ? 'C-MOVE' : 'C-GET'],
    AffectedSOPClassUID: context.abstractSyntax,
    Priority: 0,
    MoveDestination: destination,
  };

  using _ = abortIfStuck(association, signal);
  const result: Result = { total: 0, sent: 0, failed: 0, warned: 0, warning: false };
  for await (const response of association.responses(context, command, identifier, signal)) {
    const { status, command: counts } = response;
    // Some peers give no counts in the last response, or give zeros there.
    const completed = Math.max(result.sent - result.warned, counts.NumberOfCompletedSuboperations ?? 0);
    result.warned = Math.max(result.warned, counts.NumberOfWarningSuboperations ?? 0);
    result.failed = Math.max(result.failed, counts.NumberOfFailedSuboperations ?? 0);
    result.sent = completed + result.warned;
    const remaining = status === Status.Success ? 0 : (counts.NumberOfRemainingSuboperations ?? 0);
    result.total = Math.max(result.total, result.sent + result.failed + remaining);
    retrieval.progress(result);
    if (isPending(status) || status === Status.Success) continue;
    if (status >> 12 === 0xb) result.warning = true;
    else {
      result.isDestinationUnknown = status === UNKNOWN_DESTINATION;
      const advice = result.isDestinationUnknown
        ? ` Its administrator must add "${destination}", with the address and port; or retrieve by C-GET.`
        : '';
      result.failure = new PeerError(
        `The retrieval failed: ${describeStatus(response)}${advice}`,
        isTransientStatus(status),
      );
    }
  }
  signal.throwIfAborted();
  return result;
}
