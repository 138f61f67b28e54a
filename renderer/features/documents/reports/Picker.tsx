import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';

export interface Choice {
  label: string;
  detail: string;
  choose(): void;
}

/** A list to search and choose from. It is part of the editor, because a menu would open in the main window. */
export function Picker({ choices, onClose }: { choices: Choice[]; onClose(): void }): ReactElement {
  const id = useId();
  const [{ text, index }, setSearch] = useState({ text: '', index: 0 });
  const words = text.toLowerCase().split(/\s+/);
  const found = choices.filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)));
  const current = useRef<HTMLLIElement>(null);
  useEffect(() => void current.current?.scrollIntoView({ block: 'nearest' }), [text, index]);
  const choose = (choice: Choice | undefined): void => {
    onClose();
    choice?.choose();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setSearch({ text, index: Math.max(0, Math.min(found.length - 1, index + step)) });
    else if (event.key === 'Escape') onClose();
    else if (event.key === 'Enter') choose(found[index]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div className="report-picker">
      <input
        autoFocus
        role="combobox"
        aria-label="Find a template or macro"
        aria-expanded
        aria-controls={id}
        aria-activedescendant={found[index] && `${id}-${index}`}
        placeholder="Find a template or macro"
        value={text}
        onChange={({ target }) => setSearch({ text: target.value, index: 0 })}
        onKeyDown={onKeyDown}
      />
      <ul id={id} role="listbox" aria-label="Templates and macros" tabIndex={-1}>
        {found.map((choice, i) => (
          <li
            key={choice.label}
            ref={i === index ? current : undefined}
            id={`${id}-${i}`}
            role="option"
            aria-selected={i === index}
            onClick={() => choose(choice)}
          >
            <bdi>{choice.label}</bdi>
            <span className="muted ellipsis">{choice.detail}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
