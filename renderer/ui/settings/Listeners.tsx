import { Plus, X } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { ServiceName, type ExtraListener } from '#app/contract/settings';
import { IconButton } from '../components/Button';
import { Select } from '../components/Select';
import { tlsModes, type ControlProps } from './control';
import { Ticks } from './lists';

const services: Record<ServiceName, string> = {
  echo: 'Echo',
  store: 'Store',
  find: 'Find',
  move: 'Move',
  get: 'Get',
  commitment: 'Commitment',
  worklist: 'Worklist',
  mpps: 'MPPS',
  'study-management': 'Study status',
};
const BLANK = { port: '', aeTitle: '', tls: 'off', services: [...ServiceName.options] as unknown };

export function Listeners({ id, value, save }: ControlProps): ReactElement {
  const listeners = value as ExtraListener[];
  const [draft, setDraft] = useState(BLANK);
  const change = (part: Partial<typeof BLANK>): void => setDraft({ ...draft, ...part });
  const add = async (): Promise<void> => {
    if (await save([...listeners, { ...draft, port: Number(draft.port), aeTitle: draft.aeTitle.trim() }]))
      setDraft(BLANK);
  };
  return (
    <div className="listeners">
      {listeners.map((listener, i) => (
        <div key={i} className="line">
          <div className="spacer">
            {[`Port ${listener.port}`, listener.aeTitle, tlsModes[listener.tls]].filter(Boolean).join(' · ')}
            <p className="muted">{listener.services.map((name) => services[name]).join(', ')}</p>
          </div>
          <IconButton
            icon={X}
            label={`Remove port ${listener.port}`}
            onClick={() => void save(listeners.toSpliced(i, 1))}
          />
        </div>
      ))}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void add();
        }}
      >
        <div className="line">
          <input
            id={id}
            placeholder="Port"
            value={draft.port}
            onChange={(event) => change({ port: event.target.value })}
          />
          <input
            aria-label="Title on that port"
            placeholder="AE title"
            value={draft.aeTitle}
            onChange={(event) => change({ aeTitle: event.target.value })}
          />
          <Select
            aria-label="Encryption"
            value={draft.tls}
            options={tlsModes}
            onChange={(tls) => change({ tls })}
          />
          <IconButton
            icon={Plus}
            label="Add the port"
            type="submit"
            disabled={!/^\s*\d+\s*$/.test(draft.port)}
          />
        </div>
        <Ticks
          id={`${id}.services`}
          options={services}
          value={draft.services}
          save={(chosen) => {
            change({ services: chosen });
            return Promise.resolve(true);
          }}
        />
      </form>
    </div>
  );
}
