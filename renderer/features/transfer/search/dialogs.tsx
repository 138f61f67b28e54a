import '../../../ui/settings/forms.css';
import { useState, type ReactElement } from 'react';
import { AeTitle } from '#app/contract/names';
import { Button } from '../../../ui/components/Button';
import { Dialog } from '../../../ui/components/Dialog';
import { useNodes } from '../../../ui/nodes';
import type { Holding } from '../nodes/matches';
import { targetOf, type Item } from './items';

interface SourceProps {
  item: Item;
  sources: Holding[];
  onChoose(holding: Holding): void;
  onClose(): void;
}

export function SourceDialog({ item, sources, onChoose, onClose }: SourceProps): ReactElement {
  const choose = (holding: Holding): void => {
    onClose();
    onChoose(holding);
  };
  return (
    <Dialog
      title="Retrieve from"
      description={targetOf(item, sources[0]!).title}
      onClose={onClose}
      footer={<Button onClick={onClose}>Cancel</Button>}
    >
      <table className="facts study-choices">
        <thead>
          <tr>
            <th>Node</th>
            <th>Objects</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {sources.map((holding) => (
            <tr key={holding.node.id}>
              <td>{holding.node.alias}</td>
              <td>{targetOf(item, holding).expected?.toLocaleString() ?? 'Not stated'}</td>
              <td>
                <Button aria-label={`Retrieve from ${holding.node.alias}`} onClick={() => choose(holding)}>
                  Retrieve
                </Button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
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
  const buttons = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button variant="primary" type="submit" form="destination" disabled={!title.success}>
        Retrieve
      </Button>
    </>
  );
  return (
    <Dialog
      title="Retrieve to another destination"
      description="The node sends straight to this AE title, which it must know. Nothing is stored here."
      onClose={onClose}
      footer={buttons}
    >
      <form
        id="destination"
        className="stacked"
        onSubmit={(event) => {
          event.preventDefault();
          onClose();
          onChoose(title.data!);
        }}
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
      </form>
    </Dialog>
  );
}
