import type { ReactElement } from 'react';
import { Dialog, showDialog } from '../components/Dialog';
import { sections, type Command } from './command';

type Row = Pick<Command, 'label' | 'keys'>;

const mouse: Row[] = [
  { label: 'Active tool', keys: ['Left drag'] },
  { label: 'Pan', keys: ['Middle drag'] },
  { label: 'Zoom', keys: ['Right drag', 'Ctrl+wheel'] },
  { label: 'Scroll', keys: ['Wheel'] },
  { label: 'Menu', keys: ['Right click'] },
  { label: 'Fill the window', keys: ['Double-click'] },
];

function Section({ title, rows }: { title: string; rows: Row[] }): ReactElement {
  return (
    <section>
      <h3>{title}</h3>
      {rows.map(({ label, keys = [] }) => (
        <p key={label}>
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
        <Section title="Mouse" rows={mouse} />
        {sections.map((title) => (
          <Section
            key={title}
            title={title}
            rows={commands.filter(({ section, keys }) => section === title && keys)}
          />
        ))}
      </div>
    </Dialog>
  ));
}
