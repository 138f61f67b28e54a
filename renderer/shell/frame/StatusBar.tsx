import { useState, type ReactElement } from 'react';
import type { Progress } from '#app/contract/events';
import { isLoopback } from '#app/contract/names';
import type { ListenerStatus, StationStatus } from '#app/contract/station';
import { may } from '../../platform/access';
import { count } from '../../platform/count';
import { useEvent } from '../../platform/transport';
import { Each } from '../../ui/components/Each';
import { showSettings } from '../../ui/settings/shown-page';
import { shellExtensions } from '../extensions';
import { Messages } from './Messages';
import { Notices } from './Notices';

function Listener({ aeTitle, host, port, tls, error }: ListenerStatus): ReactElement {
  const reach = isLoopback(host) ? ', this computer only' : '';
  const text = error
    ? `Not listening. ${error}`
    : `${aeTitle} on port ${port}${tls === 'off' ? '' : ' with TLS'}${reach}`;
  return (
    <button
      type="button"
      className="status-item"
      data-failed={error !== ''}
      title={text}
      onClick={() => showSettings('Station')}
    >
      <span className="status-light" />
      <span className="ellipsis">{text}</span>
    </button>
  );
}

function Work(): ReactElement[] {
  const [running, setRunning] = useState<Progress[]>([]);
  useEvent('reconnected', () => setRunning([]));
  useEvent('progress', (progress) =>
    setRunning((all) =>
      [...new Map([...all, progress].map((each) => [each.id, each])).values()].filter(
        (each) => !each.finished,
      ),
    ),
  );
  return running.map(({ id, label, done, total }) => (
    <span key={id} className="status-item">
      <span className="ellipsis">{label}</span>
      <progress aria-label={label} max={total || undefined} value={total ? done : undefined} />
      {total ? `${done.toLocaleString()} of ${total.toLocaleString()}` : done > 0 && done.toLocaleString()}
    </span>
  ));
}

export function StatusBar({ status, error }: { status?: StationStatus; error: string }): ReactElement {
  return (
    <footer className="status-bar">
      {error && (
        <span className="status-item" data-failed>
          The library does not answer. {error}
        </span>
      )}
      {may('settings.set') && status?.listeners.map((listener, i) => <Listener key={i} {...listener} />)}
      {status && status.associations > 0 && (
        <span className="status-item">{count(status.associations, 'open connection')}</span>
      )}
      <Messages />
      <Work />
      <Each of={shellExtensions.statusItems} props={{}} />
      {may('notices.list') && <Notices />}
    </footer>
  );
}
