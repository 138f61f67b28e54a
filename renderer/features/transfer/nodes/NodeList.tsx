import type { ReactElement } from 'react';
import { addressOf, type Node } from '#app/contract/nodes';
import type { RuleSettings } from '#app/contract/rules/rules';
import { transport } from '../../../platform/transport';
import { ItemList } from '../../../ui/settings/ItemList';
import { editNode } from './NodeForm';

function consequenceOf({ id }: Node, rules: RuleSettings): string {
  const users = [...rules.routes, ...rules.prefetch].filter(({ nodes }) => nodes.includes(id));
  return [
    rules.archiveNode === id &&
      'It is the archive. Nothing will be archived, and purged studies cannot be recalled, until you choose another.',
    rules.verifyWith === id && 'New studies are verified against it.',
    users.length > 0 && `These rules use it: ${users.map(({ name }) => name).join(', ')}.`,
    'Studies that came from it stay in the library. Jobs that still need it will fail.',
  ]
    .filter(Boolean)
    .join('\n');
}

export function NodeList({ nodes, rules }: { nodes: Node[]; rules: RuleSettings }): ReactElement {
  return (
    <ItemList
      items={nodes}
      nameOf={({ alias }) => alias}
      detail={(node) => (
        <>
          {' '}
          {node.protocol === 'dimse' && node.tls && <span className="badge">TLS</span>}{' '}
          {node.deidentify && <span className="badge">De-identified by {node.deidentify}</span>}
          <p className="muted selectable">{addressOf(node)}</p>
        </>
      )}
      edit={editNode}
      editLabel="Edit or test"
      consequence={(node) => consequenceOf(node, rules)}
      remove={({ id }) => transport.request('nodes.remove', { node: id })}
      note="A node is a PACS, a scanner or another workstation."
      addLabel="Add a node…"
    />
  );
}
