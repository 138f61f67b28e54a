import { abortIfStuck } from '#main/network/nodes/operation';
import type { Node } from '#app/contract/nodes';
import { syntaxName, TARGETS } from '#main/codecs/transcode/targets';
import type { Association } from '#main/dimse/association';
import { CommandField } from '#main/dimse/command';
import { associate } from '#main/network/nodes/associate';
import type { Peer } from '#main/network/nodes/peer';
import type { Delivery, SendOptions } from '#main/network/nodes/transfer';
import type { Outgoing } from '../../library/outgoing';
import { className, judgeStatus, obstacleTo, screen, settle, type Verdict } from './deliveries';
import {
  isColour,
  ObjectError,
  openInTurn,
  openOutgoingFile,
  payloadOf,
  type OutgoingFile,
} from './outgoing-file';
import { planBatches, syntaxesFor } from './syntaxes';

const MEDIUM_PRIORITY = 0;
/** After a cancel, the object under way has this long to be acknowledged, so that its fate is known. */
const CANCEL_GRACE_MS = 1000;

/** The C-MOVE on whose behalf objects are sent. */
export interface Originator {
  aeTitle: string;
  messageId: number;
}

interface StoreOptions {
  node?: Node | undefined;
  originator?: Originator | undefined;
}

function refusal(association: Association, sopClassUid: string, syntaxes: readonly string[]): string {
  const name = className(sopClassUid);
  return association.findContext(sopClassUid)
    ? `It does not accept ${name} in a transfer syntax that the object can be sent in (${syntaxes.map(syntaxName).join('; ')}).`
    : `It does not accept ${name}, or not in any transfer syntax that was proposed.`;
}

/** One C-STORE. An ObjectError means that the object broke off part way, which has aborted the association. */
async function store(
  association: Association,
  object: Outgoing,
  outgoing: OutgoingFile | ObjectError,
  { node, originator }: StoreOptions,
): Promise<Verdict> {
  if (outgoing instanceof ObjectError) return { kind: 'failed', message: outgoing.message };
  const { sopClassUid, sopInstanceUid } = object;
  const syntaxes = syntaxesFor(outgoing.file.transferSyntaxUid, node, {
    colour: isColour(outgoing),
    fallbacks: TARGETS,
  });
  const accepted = syntaxes.filter((uid) => association.findContext(sopClassUid, uid));
  if (accepted.length === 0) return { kind: 'failed', message: refusal(association, sopClassUid, syntaxes) };
  const payload = await payloadOf(outgoing, accepted);
  if (payload instanceof ObjectError) return { kind: 'failed', message: payload.message };

  const context = association.findContext(sopClassUid, payload.syntaxUid)!;
  const command = {
    CommandField: CommandField['C-STORE'],
    Priority: MEDIUM_PRIORITY,
    AffectedSOPClassUID: sopClassUid,
    AffectedSOPInstanceUID: sopInstanceUid,
    MoveOriginatorApplicationEntityTitle: originator?.aeTitle,
    MoveOriginatorMessageID: originator?.messageId,
  };
  const response = await association.request(context, command, payload.read());
  return judgeStatus(response.status, response.command.ErrorComment, node);
}

/** Returns the objects that are left for a new association, because one before them broke this one. */
async function sendOver(
  association: Association,
  objects: readonly Outgoing[],
  sending: SendOptions,
  terms: StoreOptions & { node: Node },
): Promise<readonly Outgoing[]> {
  using _ =
    sending.signal &&
    abortIfStuck(association, sending.signal, 'the transfer was cancelled', CANCEL_GRACE_MS);
  try {
    for await (const [object, outgoing] of openInTurn(objects)) {
      sending.signal.throwIfAborted();
      let verdict: Verdict;
      try {
        verdict = await store(association, object, outgoing, terms);
      } catch (error) {
        sending.signal.throwIfAborted();
        if (!(error instanceof ObjectError)) throw error;
        await settle(sending, terms.node, object, { kind: 'failed', message: error.message });
        return objects.slice(objects.indexOf(object) + 1);
      }
      await settle(sending, terms.node, object, verdict);
    }
    return [];
  } finally {
    await association.release();
  }
}

/**
 * Sends objects by C-STORE, over as many associations in turn as their contexts need. It throws where objects
 * are left unsettled: a PeerError or an AssociationError, which says whether to retry, or the signal's reason.
 */
export async function sendObjects(
  peer: Peer,
  objects: readonly Outgoing[],
  sending: SendOptions & { originator?: Originator },
): Promise<void> {
  const { node } = peer;
  const { signal, originator } = sending;
  for (const { proposals, objects: batch } of planBatches(await screen(sending, node, objects), node)) {
    for (let left: readonly Outgoing[] = batch; left.length > 0;) {
      const association = await associate(peer, { purpose: 'send', proposals, signal });
      left = await sendOver(association, left, sending, { node, originator });
    }
  }
}

/**
 * Sends one object over an open association, as C-GET does. That has no second attempt, so every refusal is
 * final. It throws only where the association has ended, or the signal was set beforehand.
 */
export async function storeOn(
  association: Association,
  object: Outgoing,
  { node, signal }: { node?: Node | undefined; signal?: AbortSignal | undefined } = {},
): Promise<Delivery> {
  signal?.throwIfAborted();
  const obstacle = obstacleTo(object, node);
  if (obstacle) return obstacle;
  const outgoing = await openOutgoingFile(object);
  using _ = outgoing instanceof ObjectError ? undefined : outgoing;
  const verdict = await store(association, object, outgoing, { node });
  return verdict.kind === 'retry' ? { ...verdict, kind: 'failed' } : verdict;
}
