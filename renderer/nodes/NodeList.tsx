import { Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { addressOf, type Node } from '#app/contract/nodes';
import { Button, IconButton } from '../components/Button';
import { confirm } from '../components/confirm';
import { attempt } from '../components/toast';
import { transport } from '../transport';
import { editNode } from './NodeForm';

async function remove({ id, alias }: Node): Promise<void> {
  const message = 'Studies that came from it stay in the library. Jobs that still need it will fail.';
  if (await confirm({ title: `Remove ${alias}?`, message, action: 'Remove', danger: true }))
    await attempt('Could not remove the node', () => transport.request('nodes.remove', { node: id }));
}

export function NodeList({ nodes }: { nodes: Node[] }): ReactElement {
  return (
    <>
      {nodes.map((node) => (
        <div key={node.id} className="setting">
          <div>
            <bdi>{node.alias}</bdi>{' '}
            {node.protocol === 'dimse' && node.tls && <span className="badge">TLS</span>}
            <p className="muted selectable">{addressOf(node)}</p>
          </div>
          <div className="setting-control">
            <Button icon={Pencil} aria-label={`Edit or test ${node.alias}`} onClick={() => editNode(node)}>
              Edit or test…
            </Button>
            <IconButton icon={Trash2} label={`Remove ${node.alias}`} onClick={() => void remove(node)} />
          </div>
        </div>
      ))}
      <div className="setting">
        <span className="muted">A node is a PACS, a scanner or another workstation.</span>
        <div className="setting-control">
          <Button icon={Plus} onClick={() => editNode()}>
            Add a node…
          </Button>
        </div>
      </div>
    </>
  );
}
