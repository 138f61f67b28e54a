import './commands.css';
import { useEffect, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import { Dialog, showDialog } from '../ui/components/Dialog';
import type { Command } from './command';
import { searchCommands } from './search';
import { isEnabled, whyDisabled } from './table';

interface Props {
  commands: Command[];
  choose(command: Command): void;
  close(): void;
}

function Palette({ commands, choose, close }: Props): ReactElement {
  const [text, setText] = useState('');
  const [index, setIndex] = useState(0);
  const list = useRef<HTMLUListElement>(null);
  const matches = searchCommands(commands, text);
  // What cannot be run comes last, and only when it is looked for.
  const found = [
    ...matches.filter(isEnabled),
    ...(text.trim() ? matches.filter((one) => !isEnabled(one)) : []),
  ];
  useEffect(() => void list.current?.children[index]?.scrollIntoView({ block: 'nearest' }), [index, text]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (found.length === 0 || event.nativeEvent.isComposing || (!step && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step) setIndex((index + step + found.length) % found.length);
    else choose(found[index]!);
  };
  return (
    <Dialog title="Commands" onClose={close}>
      <div className="palette">
        <input
          role="combobox"
          aria-label="Find a command"
          aria-expanded
          aria-controls="palette-list"
          aria-activedescendant={`palette-${index}`}
          placeholder="Find a command"
          value={text}
          onKeyDown={onKeyDown}
          onChange={({ target }) => {
            setText(target.value);
            setIndex(0);
          }}
        />
        <ul id="palette-list" ref={list} role="listbox" aria-label="Commands">
          {found.map((command, i) => (
            <li
              key={i}
              id={`palette-${i}`}
              role="option"
              aria-selected={i === index}
              aria-disabled={!isEnabled(command) || undefined}
              onClick={() => choose(command)}
            >
              {command.label}
              <span className="muted spacer">{whyDisabled(command) || command.section}</span>
              {command.keys?.[0] && <kbd>{command.keys[0]}</kbd>}
            </li>
          ))}
          {found.length === 0 && (
            <li role="status" className="muted">
              There is no command of that name.
            </li>
          )}
        </ul>
      </div>
    </Dialog>
  );
}

export function showPalette(commands: Command[], run: (command: Command) => void): void {
  showDialog((close) => {
    const choose = (command: Command): void => {
      if (!isEnabled(command)) return;
      close();
      // Once the dialog has let go of the focus, which a command may want.
      requestAnimationFrame(() => setTimeout(() => run(command)));
    };
    return <Palette commands={commands} choose={choose} close={close} />;
  });
}
