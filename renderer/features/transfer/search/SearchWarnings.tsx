import type { ReactElement } from 'react';
import type { Node } from '#app/contract/nodes';
import { count } from '../../../platform/count';
import { Banner } from '../../../ui/components/Banner';
import { Button } from '../../../ui/components/Button';
import { showReasons } from '../../../ui/components/reasons';
import { editNode } from '../nodes/NodeForm';
import { MOST_LOCAL, type Found } from './use-found';

/** More nodes than this share one banner, which leaves the table its room. */
const MOST_BANNERS = 2;

/** Each reason why the list may lack a study. */
export function SearchWarnings({ nodes, found }: { nodes: Node[]; found: Found }): ReactElement {
  const short = nodes.flatMap((node) => {
    const { error, incomplete } = found.byNode[node.id] ?? {};
    if (error) return { node, failed: true, what: `${node.alias} could not be searched.`, why: error };
    return incomplete
      ? { node, failed: false, what: `The list from ${node.alias} is incomplete.`, why: incomplete }
      : [];
  });
  const showAll = (): void =>
    showReasons(
      'Nodes that gave no full list',
      short.map(({ what, why }) => ({ path: what, reason: why })),
    );
  return (
    <>
      {found.libraryError && (
        <Banner tone="error">The library could not be searched. {found.libraryError}</Banner>
      )}
      {found.libraryCut && (
        <Banner tone="warning">
          Beside nodes, only the library’s first {count(MOST_LOCAL, 'match', 'matches')} are listed. Narrow
          the search.
        </Banner>
      )}
      {short.length > MOST_BANNERS ? (
        <Banner
          tone={short.some(({ failed }) => failed) ? 'error' : 'warning'}
          actions={<Button onClick={showAll}>Details…</Button>}
        >
          {count(short.length, 'node')} gave no full list, so studies may be missing.
        </Banner>
      ) : (
        short.map(({ node, failed, what, why }) => (
          <Banner
            key={node.id}
            tone={failed ? 'error' : 'warning'}
            actions={
              failed && (
                <Button needs="nodes.save" onClick={() => editNode(node)}>
                  Edit or test…
                </Button>
              )
            }
          >
            {what} {why}
          </Banner>
        ))
      )}
    </>
  );
}
