import type { ReactElement } from 'react';
import { addressOf, type Node } from '#app/contract/nodes';
import { ItemList } from '../settings/ItemList';
import { transport } from '../transport';
import { editNode } from './NodeForm';

export function NodeList({ nodes }: { nodes: Node[] }): ReactElement {
  return (
    <ItemList
      items={nodes}
      nameOf={({ alias }) => alias}
      detail={(node) => (
        <>
          {' '}
          {node.protocol === 'dimse' && node.tls && <span className="badge">TLS</span>}
          <p className="muted selectable">{addressOf(node)}</p>
        </>
      )}
      edit={editNode}
      editLabel="Edit or test"
      consequence={() => 'Studies that came from it stay in the library. Jobs that still need it will fail.'}
      remove={({ id }) => transport.request('nodes.remove', { node: id })}
      note="A node is a PACS, a scanner or another workstation."
      addLabel="Add a node…"
    />
  );
}
