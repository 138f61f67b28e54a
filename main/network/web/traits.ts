import type { Node } from '#app/contract/nodes';

/** What a server has shown that it needs. Nothing is stored: each is found out again when it first matters. */
export interface Traits {
  pageSize?: number;
  /** `fuzzy` has no wildcards, but finds a patient's name by the beginnings of its words. */
  matching?: 'wildcards' | 'fuzzy' | 'exact';
  /** It gives an object only as `application/dicom`, and not as a part. */
  singlePart?: boolean;
}

const known = new WeakMap<Node, Traits>();

/** They last until the node is edited. */
export function traitsOf(node: Node): Traits {
  if (!known.has(node)) known.set(node, {});
  return known.get(node)!;
}
