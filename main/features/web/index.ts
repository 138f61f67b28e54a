import { requests } from '#app/contract/requests';
import type { Settings } from '#app/contract/settings';
import { demand } from '../../base/guard';
import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { checkMove, refusingOnFault, type Endpoint } from '../../core/port-check';
import type { DicomwebFeature } from '../dicomweb';
import type { MediaFeature } from '../media';
import { BrowserAccess, usesTls } from './browser-access';
import { confine, type NamesFiles } from './confine';
import type { WebOptions } from './web-server';

/** What this feature may use of the core. */
export type WebCore = Pick<
  Core,
  'root' | 'status' | 'library' | 'station' | 'accounts' | 'features' | 'statusChanged'
>;

export type Attach = WebOptions['attach'];

/** Only files that the settings name can be at fault, since without them a certificate is made. */
function endpointOf(settings: Settings): Endpoint {
  const { certificateFile, keyFile } = settings.station;
  return { ...settings.browser, tls: usesTls(settings) && (certificateFile || keyFile) ? 'on' : 'off' };
}

/** The page, served to browsers. */
export function webFeature(
  core: WebCore,
  attach: Attach,
  media: Pick<MediaFeature, 'drives'>,
  dicomweb: Pick<DicomwebFeature, 'serve'>,
): Feature {
  const settings = (): Settings => core.library.settings();
  const access = new BrowserAccess({
    root: core.root,
    settings,
    addresses: () => core.status().addresses,
    hasAccounts: () => core.accounts.inUse(),
    isListening: () => core.station.statuses().length > 0,
    attach,
    dicomweb: dicomweb.serve,
    async locate(session, objects) {
      demand(session, requests['objects.read'].access);
      await core.library.ready;
      return core.features.handlerOf('objects.locate')!({ objects }, session);
    },
    changed: core.statusChanged,
  });
  return {
    status: () => ({ browser: access.served }),
    settingsChanged: core.statusChanged,
    reconcile: () => access.reconcile(),
    checkSettings: (next) =>
      refusingOnFault(async () => {
        if (!access.status.url || !(next.browser.enabled || next.browser.dicomweb)) return;
        await checkMove(endpointOf(settings()), endpointOf(next), settings(), next);
      }),
    checkRequest: (input, { caller, signal }) =>
      caller.via === 'browser'
        ? confine(input as NamesFiles, settings().browser, () => media.drives(signal))
        : undefined,
    stop: () => access.close(),
  };
}
