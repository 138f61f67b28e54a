import type { Node } from '#app/contract/nodes';
import {
  EXPLICIT_LITTLE_ENDIAN,
  findTransferSyntax,
  IMPLICIT_LITTLE_ENDIAN,
} from '#app/dicom/transfer-syntaxes';
import { canTranscodeFrom, TARGETS } from '#main/codecs/transcode/targets';
import { MAX_CONTEXTS, type Proposal } from '#main/dimse/negotiation';
import type { Outgoing } from '../../library/outgoing';

export type SyntaxPreferences = Pick<Node, 'sendAs' | 'transferSyntaxes'>;

/**
 * The syntaxes in which an object may go to a node, the best first.
 * @param fallbacks What to try after the node's own order and the stored syntax.
 */
export function syntaxesFor(
  stored: string,
  node: SyntaxPreferences | undefined,
  { colour = false, fallbacks = [EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN] as readonly string[] } = {},
): string[] {
  if (!canTranscodeFrom(stored)) return [stored];
  if (node?.sendAs === 'implicit') return [IMPLICIT_LITTLE_ENDIAN];
  const preferred = node?.transferSyntaxes.filter((uid) => uid === stored || TARGETS.includes(uid)) ?? [];
  const syntaxes = [...new Set([...preferred, stored, ...fallbacks])];
  return colour && node?.sendAs === 'rgb-uncompressed'
    ? syntaxes.filter((uid) => findTransferSyntax(uid)?.codec === 'native')
    : syntaxes;
}

/** What one association proposes and carries. */
export interface Batch {
  proposals: Proposal[];
  objects: Outgoing[];
}

/** Gives each class and syntax a context of its own, and each object the first association with room for its contexts. */
export function planBatches(objects: readonly Outgoing[], node: SyntaxPreferences): Batch[] {
  const batches: (Batch & { pairs: Set<string> })[] = [];
  const byKind = new Map<string, Batch>();
  const place = ({ sopClassUid, transferSyntaxUid }: Outgoing): Batch => {
    const wanted = syntaxesFor(transferSyntaxUid, node);
    const lacking = (pairs: Set<string>): string[] =>
      wanted.filter((uid) => !pairs.has(`${sopClassUid} ${uid}`));
    let batch = batches.find(({ pairs }) => pairs.size + lacking(pairs).length <= MAX_CONTEXTS);
    if (!batch) batches.push((batch = { proposals: [], objects: [], pairs: new Set() }));
    for (const uid of lacking(batch.pairs)) {
      batch.pairs.add(`${sopClassUid} ${uid}`);
      batch.proposals.push({ abstractSyntax: sopClassUid, transferSyntaxes: [uid] });
    }
    return batch;
  };
  for (const object of objects) {
    const kind = `${object.sopClassUid} ${object.transferSyntaxUid}`;
    if (!byKind.has(kind)) byKind.set(kind, place(object));
    byKind.get(kind)!.objects.push(object);
  }
  return batches;
}
