import type { Node } from '#app/contract/nodes';

/** What a server has shown that it needs. Nothing is stored: each is found out again when it first matters. */
export interface ServerQuirks {
  pageSize?: number;
  /** `fuzzy` has no wildcards, but finds a patient's name by the beginnings of its words. */
  matching?: 'wildcards' | 'fuzzy' | 'exact';
  /** It gives an object only as `application/dicom`, and not as a part. */
  singlePart?: boolean;
}

const known = new WeakMap<Node, ServerQuirks>();

/** They last until the node is edited. */
export function quirksOf(node: Node): ServerQuirks {
  if (!known.has(node)) known.set(node, {});
  return known.get(node)!;
}
