import './commands.css';
import { Plus, RotateCcw, X } from 'lucide-react';
import { useEffect, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import { defaultSettings, MAX_KEYS_PER_COMMAND } from '#app/contract/settings';
import { transport } from '../platform/transport';
import { Button, IconButton } from '../ui/components/Button';
import { confirm } from '../ui/components/confirm';
import { attempt } from '../ui/components/toast';
import { keysOf, conflictsOf, withChord, withKeys, type Bindings } from './bindings';
import { chordOf } from './chord';
import { useChangedKeys } from './keys';
import { searchCommands } from './search';
import { commands, defaultKeys, isOffered, screens, type CommandId } from './table';

const NOT_A_KEY = /^(Control|Shift|Alt|AltGraph|Meta|CapsLock|NumLock|Dead|Process|Unidentified)$/;

const nameOf = (id: string): string => commands[id as CommandId].label.replace('…', '');

function store(values: Record<string, unknown>): Promise<unknown> {
  return attempt('The keys were not saved', () => transport.request('settings.set', { values }));
}

const save = (bindings: Bindings): void => void store({ 'keys.bindings': bindings });

async function resetAll(): Promise<void> {
  const message = 'Every key and mouse button goes back to what it was at first.';
  if (!(await confirm({ title: 'Reset keys and mouse?', message, action: 'Reset' }))) return;
  const mouse = Object.entries(defaultSettings().mouse).map(
    ([name, action]) => [`mouse.${name}`, action] as const,
  );
  await store({ 'keys.bindings': {}, ...Object.fromEntries(mouse) });
}

function KeyRow({ id }: { id: CommandId }): ReactElement {
  const changed = useChangedKeys();
  const [listening, setListening] = useState(false);
  const [contested, setContested] = useState('');
  const keys = keysOf(id, defaultKeys, changed);
  const row = useRef<HTMLDivElement>(null);
  const used = useRef(false);
  // Editing a key removes or disables the focused control, so the focus must be put back.
  useEffect(() => {
    const { activeElement, body } = document;
    if (used.current && (activeElement === body || activeElement?.matches(':disabled')))
      row.current?.querySelector<HTMLElement>('.icon-button:enabled')?.focus();
  }, [listening, contested, changed]);
  const conflicts = (chord: string): string =>
    conflictsOf(id, chord, defaultKeys, changed, screens).map(nameOf).join(', ');
  const bind = (chord: string): void => {
    setContested('');
    save(withChord(id, chord, defaultKeys, changed, screens));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const chord = chordOf(event);
    if (NOT_A_KEY.test(event.key) || chord === 'Tab' || chord === 'Shift+Tab') return;
    event.preventDefault();
    event.stopPropagation();
    setListening(false);
    if (chord === 'Esc') return;
    if (conflicts(chord)) setContested(chord);
    else bind(chord);
  };
  return (
    <div
      ref={row}
      className="key-row"
      role="group"
      aria-label={nameOf(id)}
      onFocus={() => (used.current = true)}
      onBlur={() => (used.current = false)}
    >
      <span className="spacer">
        {nameOf(id)} <span className="muted">{commands[id].section}</span>
      </span>
      {keys.map((key) => (
        <button
          key={key}
          type="button"
          aria-label={`Remove ${key}`}
          onClick={() =>
            save(
              withKeys(
                id,
                keys.filter((other) => other !== key),
                defaultKeys,
                changed,
              ),
            )
          }
        >
          <kbd>{key}</kbd>
          <X aria-hidden />
        </button>
      ))}
      {listening ? (
        <input
          autoFocus
          readOnly
          placeholder="Press a key"
          aria-label="Press a key"
          onKeyDown={onKeyDown}
          onBlur={() => setListening(false)}
        />
      ) : (
        <IconButton
          icon={Plus}
          label="Add a key"
          disabled={keys.length >= MAX_KEYS_PER_COMMAND}
          onClick={() => setListening(true)}
        />
      )}
      <IconButton
        icon={RotateCcw}
        label="Reset"
        disabled={!Object.hasOwn(changed, id)}
        onClick={() => save(withKeys(id, defaultKeys[id]!, defaultKeys, changed))}
      />
      {keys.filter(conflicts).map((key) => (
        <p key={key} className="problem">
          {key} is also the key for {conflicts(key)}.
        </p>
      ))}
      {contested && (
        <p role="alert">
          {contested} is the key for {conflicts(contested)}.
          <Button autoFocus onClick={() => bind(contested)}>
            Use it here instead
          </Button>
          <Button variant="quiet" onClick={() => setContested('')}>
            Cancel
          </Button>
        </p>
      )}
    </div>
  );
}

export function KeySettings(): ReactElement {
  const [text, setText] = useState('');
  const all = Object.entries(commands)
    .filter(([, command]) => isOffered(command))
    .map(([id, { label, section }]) => ({
      id: id as CommandId,
      label,
      section,
    }));
  return (
    <div className="key-settings">
      <div className="key-row">
        <input
          className="spacer"
          type="search"
          aria-label="Find a command"
          placeholder="Find a command"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <Button onClick={() => void resetAll()}>Reset keys and mouse</Button>
      </div>
      <div className="key-list">
        {searchCommands(all, text).map(({ id }) => (
          <KeyRow key={id} id={id} />
        ))}
      </div>
    </div>
  );
}
