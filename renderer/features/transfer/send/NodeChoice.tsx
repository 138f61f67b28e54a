import { Plus } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import type { Node } from '#app/contract/nodes';
import { Button } from '../../../ui/components/Button';
import { Select } from '../../../ui/components/Select';
import { editNode } from '../nodes/NodeForm';

const LAST_NODE = 'last-destination';

/** The chosen one of `nodes`: at first `preferred`, else the one last chosen. */
export function useChosenNode(nodes: Node[], preferred = ''): [Node | undefined, (id: string) => void] {
  const [id, setId] = useState(() => preferred || localStorage.getItem(LAST_NODE));
  const choose = (chosen: string): void => {
    localStorage.setItem(LAST_NODE, chosen);
    setId(chosen);
  };
  return [nodes.find((node) => node.id === id) ?? nodes[0], choose];
}

interface Props {
  label: string;
  nodes: Node[];
  chosen: Node | undefined;
  onChoose(id: string): void;
  /** Closes the dialog, to make way for the form of a new node. */
  onLeave(): void;
}

export function NodeChoice({ label, nodes, chosen, onChoose, onLeave }: Props): ReactElement {
  const add = (): void => {
    onLeave();
    editNode();
  };
  return chosen ? (
    <div className="node-choice">
      <label htmlFor="chosen-node">{label}</label>
      <Select
        id="chosen-node"
        value={chosen.id}
        options={nodes.map(({ id, alias }) => [id, alias])}
        onChange={onChoose}
      />
    </div>
  ) : (
    <div className="node-choice">
      <span className="muted spacer">No node is set up for this.</span>
      <Button needs="nodes.save" icon={Plus} onClick={add}>
        Add a node…
      </Button>
    </div>
  );
}
