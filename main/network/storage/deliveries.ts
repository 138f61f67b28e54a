import { isSameProfile } from '#app/contract/deidentify/profiles';
import type { Node } from '#app/contract/nodes';
import { findStorageClass } from '#app/dicom/sop-classes';
import { isPlausibleUid } from '#app/dicom/uid';
import { printable } from '#main/dimse/ending';
import type { Delivery, SendOptions } from '#main/network/nodes/transfer';
import { PeerError } from '../../dimse/peer-error';
import type { Outgoing } from '../../library/outgoing';

/** `retry` is a refusal that may be temporary. */
export type Verdict = Delivery | { kind: 'retry'; message: string };

/** A peer has refused one object for the time being. */
export class StoreDeferred extends PeerError {
  constructor(
    message: string,
    readonly object: Outgoing,
  ) {
    super(message, true);
  }
}

/** PS3.4 table B.2-1, PS3.7 annex C and PS3.18 annex I. The first row that fits counts. */
const statuses: [pattern: RegExp, kind: Exclude<Verdict['kind'], 'sent'>, words: string][] = [
  [/B000/, 'warned', 'It stored the object, but changed some values'],
  [/B006/, 'warned', 'It stored the object, but dropped some elements'],
  [/B007/, 'warned', 'It stored the object, though it does not fit its SOP class'],
  [/B...|0001|0107|0116/, 'warned', 'It stored the object, with a warning'],
  [/A7../, 'retry', 'It is out of resources, such as disk space'],
  [/C.../, 'retry', 'It could not understand or process the object'],
  [/A9../, 'failed', 'It refused the object as not fitting its SOP class'],
  [/0110/, 'failed', 'It failed while processing the object'],
  [/0111/, 'failed', 'It refused the object as a duplicate'],
  [/0117/, 'failed', 'It refused the object’s instance UID as invalid'],
  [/0122|A800/, 'failed', 'It does not support the object’s SOP class'],
  [/0124/, 'failed', 'It does not authorize this station to store the object'],
  [/0210/, 'failed', 'It took the request for a repeat of another'],
  [/0211/, 'failed', 'It does not know the store operation'],
  [/0212/, 'failed', 'It found a fault in the request'],
  [/0213/, 'failed', 'It refused the object for a limit on its resources'],
];

/** What a store's status means for the object. `comment` is the peer's ErrorComment. */
export function judgeStatus(status: number, comment = '', node?: Pick<Node, 'warningsThatFail'>): Verdict {
  if (status === 0) return { kind: 'sent' };
  const code = status.toString(16).toUpperCase().padStart(4, '0');
  const [, kind = 'failed', words = 'It refused the object'] =
    statuses.find(([pattern]) => pattern.test(code)) ?? [];
  const message = `${words} (status ${code}${comment && `: "${printable(comment, 256)}"`}).`;
  return node?.warningsThatFail.some((warning) => warning === code)
    ? { kind: 'failed', message: `${message} This node is set to count that as a failure.` }
    : { kind, message };
}

export const className = (uid: string): string =>
  findStorageClass(uid)?.name ?? `SOP class ${printable(uid)}`;

/** Why an object cannot be offered, if it cannot. */
export function obstacleTo(
  object: Outgoing,
  node?: Pick<Node, 'sopClasses' | 'deidentify'>,
): Delivery | undefined {
  if (node?.deidentify && !isSameProfile(object.deidentifiedBy, node.deidentify))
    return { kind: 'failed', message: 'This node takes only de-identified copies.' };
  const { sopClassUid, sopInstanceUid, transferSyntaxUid } = object;
  const uids = { class: sopClassUid, instance: sopInstanceUid, 'transfer syntax': transferSyntaxUid };
  const [name, uid = ''] = Object.entries(uids).find(([, one]) => !isPlausibleUid(one)) ?? [];
  if (name)
    return {
      kind: 'failed',
      message: `The object’s ${name} UID is malformed: "${printable(uid, 100)}" is not 1 to 64 digits and dots.`,
    };
  if (node?.sopClasses.length && !node.sopClasses.includes(sopClassUid))
    return {
      kind: 'failed',
      message: `${className(sopClassUid)} is not among the classes set for this node.`,
    };
  return undefined;
}

/** Reports a final verdict, and throws where the transfer is not to go on. */
export async function settle(
  sending: SendOptions,
  node: Node,
  object: Outgoing,
  verdict: Verdict,
): Promise<void> {
  if (verdict.kind === 'retry') throw new StoreDeferred(verdict.message, object);
  await sending.settled(object, verdict);
  if (verdict.kind === 'failed' && node.afterFailedObject === 'stop')
    throw new PeerError(`${verdict.message} This node is set to stop at the first failed object.`, false);
}

/** Fails the objects that cannot be offered, and returns the others. */
export async function screen(
  sending: SendOptions,
  node: Node,
  objects: readonly Outgoing[],
): Promise<Outgoing[]> {
  const fit: Outgoing[] = [];
  for (const object of objects) {
    sending.signal.throwIfAborted();
    const obstacle = obstacleTo(object, node);
    if (obstacle) await settle(sending, node, object, obstacle);
    else fit.push(object);
  }
  return fit;
}
