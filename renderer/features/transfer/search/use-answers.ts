import { useEffect, useRef, useState } from 'react';
import type { Node } from '#app/contract/nodes';
import { useNodes } from '../../../ui/nodes';
import type { DocumentTitle, Wanted } from './queries';
import { QueryGroup, searchNode, UNANSWERED, type Answer } from './search';

export interface Answers {
  /** By node ID, for the present search only. */
  byNode: Record<string, Answer>;
  cancel(): void;
}

const NONE: Answers['byNode'] = {};

/** Searches the nodes, all at once, and again whenever anything given changes. */
export function useAnswers(
  nodes: Node[],
  wanted: Wanted,
  title: DocumentTitle | undefined,
  round: number,
): Answers {
  const limit = useNodes((state) => state.maxMatches);
  const key = JSON.stringify({ nodes, round, search: { ...wanted, title, limit } });
  const [state, setState] = useState({ key: '', byNode: NONE });
  const current = useRef<QueryGroup>(undefined);
  useEffect(() => {
    const { nodes, search } = JSON.parse(key) as { nodes: Node[]; search: Parameters<typeof searchNode>[2] };
    const group = (current.current = new QueryGroup());
    setState({ key, byNode: Object.fromEntries(nodes.map(({ id }) => [id, UNANSWERED])) });
    for (const node of nodes)
      void searchNode(group, node, search, (answer) => {
        if (current.current === group)
          setState(({ byNode }) => ({ key, byNode: { ...byNode, [node.id]: answer } }));
      });
    return () => group.cancel();
  }, [key]);
  return { byNode: state.key === key ? state.byNode : NONE, cancel: () => current.current?.cancel() };
}
