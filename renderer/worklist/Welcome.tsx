import { FileUp, FlaskConical, FolderOpen, Network } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { isLoopback } from '#app/contract/names';
import type { StationStatus } from '#app/contract/station';
import { may } from '../platform/access';
import { Button } from '../ui/components/Button';
import { Each } from '../ui/components/Each';
import { attempt } from '../ui/components/toast';
import { showSettings } from '../ui/settings/shown-page';
import { addDemoPatient } from './demo';
import { worklistExtensions } from './extensions';
import { chooseAndOpen } from './open';

function Address({ status }: { status: StationStatus }): ReactElement {
  const listener = status.listeners.find(({ error }) => !error) ?? status.listeners[0];
  if (!listener || listener.error)
    return <p className="problem">{listener?.error ?? 'Starting to listen…'}</p>;
  const everywhere = ['0.0.0.0', '::'].includes(listener.host) && status.addresses.length > 0;
  return (
    <dl className="selectable">
      <dt>AE title</dt>
      <dd>{listener.aeTitle}</dd>
      <dt>Address</dt>
      <dd>
        {everywhere ? status.addresses.join(', ') : listener.host}
        {isLoopback(listener.host) && <span className="muted"> (this machine only)</span>}
      </dd>
      <dt>Port</dt>
      <dd>{listener.port}</dd>
    </dl>
  );
}

/** The ways forward from an empty library. */
export function Welcome({ status }: { status: StationStatus }): ReactElement {
  const [making, setMaking] = useState(false);
  const loadDemo = async (): Promise<void> => {
    setMaking(true);
    await attempt('Could not make the demo patient', () => addDemoPatient(''));
    setMaking(false);
  };
  return (
    <div className="welcome">
      <h1>The library is empty</h1>
      <div className="welcome-cards">
        {may('sources.open') && (
          <section className="card">
            <FolderOpen aria-hidden />
            <h2>Open files or a disc</h2>
            <p>
              View DICOM files, folders, ZIPs and ISO images at once, and import them if you want to keep
              them. You can also drop them anywhere in this window.
            </p>
            <footer>
              <Button icon={FileUp} onClick={() => void chooseAndOpen('files')}>
                Open files…
              </Button>
              <Button icon={FolderOpen} onClick={() => void chooseAndOpen('folder')}>
                Open folder…
              </Button>
            </footer>
          </section>
        )}
        <section className="card">
          <Network aria-hidden />
          <h2>Connect a PACS or scanner</h2>
          <p>Add a PACS to search it. Give it, and any scanner, this station's details.</p>
          <Address status={status} />
          <footer>
            <Each of={worklistExtensions.connectButtons} props={{}} />
            <Button needs="nodes.save" onClick={() => showSettings('Station')}>
              Change…
            </Button>
          </footer>
        </section>
        <section className="card">
          <FlaskConical aria-hidden />
          <h2>Try a demo patient</h2>
          <p>
            A CT phantom, an earlier CT and a radiograph. They are generated here and marked as synthetic.
          </p>
          <footer>
            <Button variant="primary" needs="library.demo" disabled={making} onClick={() => void loadDemo()}>
              Load demo patient
            </Button>
          </footer>
        </section>
      </div>
      <p className="muted">Viewbox is not a certified medical device.</p>
    </div>
  );
}
