import '../../../ui/settings/forms.css';
import { useState, type ReactElement } from 'react';
import { AeTitle } from '#app/contract/names';
import { ActionDialog } from '../../../ui/components/ActionDialog';
import { Button } from '../../../ui/components/Button';
import { Dialog } from '../../../ui/components/Dialog';
import { Table } from '../../../ui/components/Table';
import { useNodes } from '../../../ui/nodes';
import type { NodeMatch } from '../nodes/matches';
import { targetOf, type Item } from './items';

interface SourceProps {
  item: Item;
  sources: NodeMatch[];
  onChoose(nodeMatch: NodeMatch): void;
  onClose(): void;
}

export function SourceDialog({ item, sources, onChoose, onClose }: SourceProps): ReactElement {
  const choose = (nodeMatch: NodeMatch): void => {
    onClose();
    onChoose(nodeMatch);
  };
  return (
    <Dialog
      title="Retrieve from"
      description={targetOf(item, sources[0]!).title}
      onClose={onClose}
      closeLabel="Cancel"
    >
      <Table className="study-choices" headings={['Node', 'Objects', '']}>
        {sources.map((nodeMatch) => (
          <tr key={nodeMatch.node.id}>
            <td>{nodeMatch.node.alias}</td>
            <td>{targetOf(item, nodeMatch).expected?.toLocaleString() ?? 'Not stated'}</td>
            <td>
              <Button aria-label={`Retrieve from ${nodeMatch.node.alias}`} onClick={() => choose(nodeMatch)}>
                Retrieve
              </Button>
            </td>
          </tr>
        ))}
      </Table>
    </Dialog>
  );
}

export function DestinationDialog({
  onChoose,
  onClose,
}: {
  onChoose(title: string): void;
  onClose(): void;
}): ReactElement {
  const nodes = useNodes((state) => state.known).filter(({ protocol }) => protocol === 'dimse');
  const [text, setText] = useState('');
  const title = AeTitle.safeParse(text);
  return (
    <ActionDialog
      title="Retrieve to another destination"
      description="The node sends straight to this AE title, which it must know. Nothing is stored here."
      action="Retrieve"
      disabled={!title.success}
      isForm
      className="stacked"
      onAction={() => {
        onClose();
        onChoose(title.data!);
      }}
      onClose={onClose}
    >
      <input
        aria-label="AE title"
        placeholder="AE title"
        list="destinations"
        spellCheck={false}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <datalist id="destinations">
        {nodes.map(({ id, aeTitle, alias }) => (
          <option key={id} value={aeTitle}>
            {alias}
          </option>
        ))}
      </datalist>
      {text && title.error && <p className="problem">{title.error.issues[0]!.message}.</p>}
    </ActionDialog>
  );
}
