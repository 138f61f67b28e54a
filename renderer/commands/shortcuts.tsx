import type { ReactElement } from 'react';
import { Dialog, showDialog } from '../ui/components/Dialog';
import { sections, type Command } from './command';
import { useMouse } from './mouse';
import { clickLabels, dragLabels, wheelLabels } from './mouse-labels';

type Row = Pick<Command, 'label' | 'keys'>;

function mouseRows(): Row[] {
  const { left, middle, right, wheel, ctrlWheel, rightClick, doubleClick } = useMouse.getState();
  return [
    { label: dragLabels[left], keys: ['Left drag'] },
    { label: dragLabels[middle], keys: ['Middle drag'] },
    { label: dragLabels[right], keys: ['Right drag'] },
    { label: wheelLabels[wheel], keys: ['Wheel'] },
    { label: wheelLabels[ctrlWheel], keys: ['Ctrl+wheel'] },
    { label: clickLabels[rightClick], keys: ['Right click'] },
    { label: clickLabels[doubleClick], keys: ['Double-click'] },
  ];
}

function Section({ title, rows }: { title: string; rows: Row[] }): ReactElement {
  return (
    <section>
      <h3>{title}</h3>
      {rows.map(({ label, keys = [] }) => (
        <p key={label + keys.join()}>
          <span className="spacer">{label.replace('…', '')}</span>
          {keys.map((key) => (
            <kbd key={key}>{key}</kbd>
          ))}
        </p>
      ))}
    </section>
  );
}

export function showShortcuts(commands: Command[]): void {
  showDialog((close) => (
    <Dialog wide title="Mouse and keys" onClose={close}>
      <div className="shortcuts">
        <Section title="Mouse" rows={mouseRows()} />
        {sections.map((title) => (
          <Section
            key={title}
            title={title}
            rows={commands.filter(({ section, keys }) => section === title && keys?.length)}
          />
        ))}
      </div>
    </Dialog>
  ));
}
