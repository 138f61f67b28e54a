import { once } from 'node:events';
import { createServer } from 'node:net';
import { messageOf, RequestError } from '#app/base/errors';
import { isLoopback } from '#app/contract/names';
import type { Settings } from '#app/contract/settings';
import { NEEDS_TLS } from '../browser/administration';
import { describeListenError } from '../services/messages';
import { serverTls, type TlsMode } from '../services/secure';
import type { Engine } from './engine';

interface Endpoint {
  host: string;
  port: number;
  tls: TlsMode;
}

async function tryToListen(host: string, port: number): Promise<void> {
  const server = createServer((socket) => socket.destroy());
  try {
    await once(server.listen({ host, port }), 'listening');
  } catch (error) {
    throw new Error(describeListenError(error, { host, port }), { cause: error });
  }
  await once(server.close(), 'close');
}

async function checkMove(from: Endpoint, to: Endpoint, before: Settings, after: Settings): Promise<void> {
  const { certificateFile, keyFile, trustedFile } = after.station;
  // A certificate and its key are changed one after the other, so a pair in use may differ for a while.
  const isNamed = certificateFile && keyFile && (to.tls !== 'mutual' || trustedFile);
  const filesChanged = JSON.stringify(before.station) !== JSON.stringify(after.station);
  if (to.tls !== 'off' && (to.tls !== from.tls || (filesChanged && !isNamed))) serverTls(after, to.tls);
  // A port that stays is held by this station, so only its new address can be tried.
  if (to.port !== from.port) await tryToListen(to.host, to.port);
  else if (to.host !== from.host) await tryToListen(to.host, 0);
}

const browserOf = ({ browser }: Settings): Endpoint => ({ ...browser, tls: browser.tls ? 'on' : 'off' });
const hl7Of = ({ hl7, station }: Settings): Endpoint => ({
  host: hl7.host || station.host,
  port: hl7.port,
  tls: hl7.tls,
});

/** Refuses settings that would move a port that now works to where it cannot open, and so shut its users out. */
export async function checkPorts(engine: Engine, before: Settings, after: Settings): Promise<void> {
  const move = (endpointOf: (settings: Settings) => Endpoint): Promise<void> =>
    checkMove(endpointOf(before), endpointOf(after), before, after);
  const [dicom] = engine.station.statuses();
  const status = { browser: engine.administration.status, hl7: engine.orders.port.status };
  try {
    if (status.browser.url && after.browser.enabled) {
      if (!after.browser.tls && !isLoopback(after.browser.host)) throw new Error(NEEDS_TLS);
      await move(browserOf);
    }
    if (dicom && !dicom.error)
      // `serve --port` may already hold the port that is now being saved.
      await move(({ station }) => ({
        ...station,
        port: after.station.port === dicom.port ? dicom.port : station.port,
      }));
    if (status.hl7.port && after.hl7.tls !== 'off' && after.hl7.tls !== before.hl7.tls)
      serverTls(after, after.hl7.tls);
    if (status.hl7.port && after.hl7.enabled && after.hl7.port !== status.hl7.port) await move(hl7Of);
    else if (status.hl7.port && after.hl7.host !== before.hl7.host) await tryToListen(hl7Of(after).host, 0);
  } catch (error) {
    throw new RequestError('usage', messageOf(error));
  }
}
