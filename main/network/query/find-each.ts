import { messageOf } from '#app/base/errors';
import type { DataSet } from '#app/dicom/data-set';
import { DamagedDicomError } from '#app/dicom/errors';
import type { Matches, Match } from '#app/dicom/match';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { CommandField, isPending, Status } from '#main/dimse/command';
import { encodeIdentifier, readDataSet } from '#main/dimse/identifier';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import { associate } from '#main/network/nodes/associate';
import { abortIfStuck, releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { describeStatus, isTransientStatus } from '#main/network/nodes/status';
import { PeerError } from '../../dimse/peer-error';
import { checkDates } from './find';

export interface FlatQuery {
  sopClassUid: string;
  /** Such as "worklist queries". */
  name: string;
  keys: Match;
  /** The most answers that are read. */
  limit: number;
  signal?: AbortSignal | undefined;
  /** The matches that one answer stands for. */
  read(answer: DataSet): Match[];
}

/** One C-FIND of a model that has no levels. Once there is a match, a failure only makes the list incomplete. */
export async function findEach(peer: Peer, query: FlatQuery): Promise<Matches> {
  const { sopClassUid, keys, limit, signal } = query;
  const { protocol, characterSet, declareCharacterSet: declare } = peer.node;
  // A bad key is the caller's mistake, whether or not the peer can be reached.
  encodeIdentifier(keys, EXPLICIT_LITTLE_ENDIAN);
  checkDates(keys);
  if (protocol !== 'dimse') throw new PeerError(`A DICOMweb node takes no ${query.name}.`, false);
  const proposals = [{ abstractSyntax: sopClassUid, transferSyntaxes: UNCOMPRESSED }];
  const association = await associate(peer, { purpose: 'query', proposals, signal });
  const matches: Match[] = [];
  const enough = new AbortController();
  try {
    const stop = AbortSignal.any(signal ? [signal, enough.signal] : [enough.signal]);
    using _ = abortIfStuck(association, stop);
    const context = association.findContext(sopClassUid);
    if (!context) throw new PeerError(`It does not accept ${query.name} from this station.`, false);
    const identifier = encodeIdentifier(keys, context.transferSyntax, { characterSet, declare });
    const command = { CommandField: CommandField['C-FIND'], AffectedSOPClassUID: sopClassUid, Priority: 0 };
    let answers = 0;
    for await (const response of association.responses(context, command, identifier, stop)) {
      if (stop.aborted || response.status === Status.Success) continue;
      if (!isPending(response.status))
        throw new PeerError(
          `It ended the query: ${describeStatus(response)}`,
          isTransientStatus(response.status),
        );
      if (++answers > limit) enough.abort();
      else if (response.data)
        matches.push(...query.read(await readDataSet(response.data, context.transferSyntax, characterSet)));
    }
  } catch (error) {
    const damaged = error instanceof DamagedDicomError;
    const message = `${damaged ? 'It sent an answer that cannot be read. ' : ''}${messageOf(error)}`;
    if (!enough.signal.aborted && !signal?.aborted) {
      if (matches.length > 0) return { matches, incomplete: `The list is incomplete. ${message}` };
      throw damaged ? new PeerError(message, false) : error;
    }
  } finally {
    await releaseWhenDone(association);
  }
  signal?.throwIfAborted();
  const more = `There are more than ${limit} matches. Narrow the search to see the rest.`;
  return { matches, incomplete: enough.signal.aborted ? more : '' };
}
