import type { ReactElement } from 'react';
import { isLoopback } from '#app/contract/names';
import { useStanding } from '../../platform/access';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import type { Shown } from '../../ui/settings/section';

const open = (): Promise<unknown> =>
  attempt('Could not open the station', () =>
    transport.request('settings.set', { values: { 'browser.enabled': true, 'browser.host': '0.0.0.0' } }),
  );

/** Opens the station to other machines in one step, and says how they reach it. */
export function Access({ values: { browser }, status }: Shown): ReactElement {
  const hasUsers = useStanding(({ accounts }) => accounts);
  const { url, others = [], fingerprint } = status?.browser ?? {};
  const isOpen = browser.enabled && !isLoopback(browser.host);
  return (
    <div className="setting">
      <div>
        {isOpen ? 'Other machines may read here' : 'Only this machine can read here'}
        {!hasUsers && <p className="muted">Add a user first, since everyone who connects must sign in.</p>}
        {url && <p className="muted selectable">Running at {[url, ...others].join(' and ')}</p>}
        {fingerprint && (
          <p className="muted selectable">
            Before you trust it on another machine, check that its certificate has this SHA-256 fingerprint:{' '}
            {fingerprint.replaceAll(':', ' ')}
          </p>
        )}
      </div>
      {!isOpen && (
        <div className="setting-control">
          <Button variant="primary" disabled={!hasUsers} onClick={() => void open()}>
            Let other machines read
          </Button>
        </div>
      )}
    </div>
  );
}
