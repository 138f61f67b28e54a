import { isLoopback } from '#app/contract/names';
import type { Settings } from '#app/contract/settings';
import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { checkMove, refusingOnFault, type Endpoint } from '../../core/port-check';
import type { MediaFeature } from '../media';
import { Administration, NEEDS_TLS } from './administration';
import { confine, type NamesFiles } from './confine';
import type { WebOptions } from './web-server';

/** What this feature may use of the core. */
export type WebCore = Pick<Core, 'library' | 'station' | 'accounts' | 'statusChanged'>;

export type Attach = WebOptions['attach'];

const endpointOf = ({ browser }: Settings): Endpoint => ({ ...browser, tls: browser.tls ? 'on' : 'off' });

/** The page, served to browsers. */
export function webFeature(core: WebCore, attach: Attach, media: Pick<MediaFeature, 'drives'>): Feature {
  const settings = (): Settings => core.library.settings();
  const administration = new Administration({
    settings,
    hasAccounts: () => core.accounts.inUse(),
    isListening: () => core.station.statuses().length > 0,
    attach,
    changed: core.statusChanged,
  });
  return {
    status: () => ({ browser: administration.status }),
    reconcile: () => administration.reconcile(),
    checkSettings: (next) =>
      refusingOnFault(async () => {
        if (!administration.status.url || !next.browser.enabled) return;
        if (!next.browser.tls && !isLoopback(next.browser.host)) throw new Error(NEEDS_TLS);
        await checkMove(endpointOf(settings()), endpointOf(next), settings(), next);
      }),
    checkRequest: (input, { caller, signal }) =>
      caller.via === 'browser'
        ? confine(input as NamesFiles, settings().browser, () => media.drives(signal))
        : undefined,
    stop: () => administration.close(),
  };
}
