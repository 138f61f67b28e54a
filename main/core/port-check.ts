import { once } from 'node:events';
import { createServer } from 'node:net';
import { messageOf, RequestError } from '#app/base/errors';
import type { Settings } from '#app/contract/settings';
import { describeListenError } from '../network/messages';
import { serverTls, type TlsMode } from '../network/secure';
import type { Core } from './core';

export interface Endpoint {
  host: string;
  port: number;
  tls: TlsMode;
}

export async function tryToListen(host: string, port: number): Promise<void> {
  const server = createServer((socket) => socket.destroy());
  try {
    await once(server.listen({ host, port }), 'listening');
  } catch (error) {
    throw new Error(describeListenError(error, { host, port }), { cause: error });
  }
  await once(server.close(), 'close');
}

export async function checkMove(
  from: Endpoint,
  to: Endpoint,
  before: Settings,
  after: Settings,
): Promise<void> {
  const { certificateFile, keyFile, trustedFile } = after.station;
  // A certificate and its key are changed one after the other, so a pair in use may differ for a while.
  const isNamed = certificateFile && keyFile && (to.tls !== 'mutual' || trustedFile);
  const filesChanged = JSON.stringify(before.station) !== JSON.stringify(after.station);
  if (to.tls !== 'off' && (to.tls !== from.tls || (filesChanged && !isNamed))) serverTls(after, to.tls);
  // A port that stays is held by this station, so only its new address can be tried.
  if (to.port !== from.port) await tryToListen(to.host, to.port);
  else if (to.host !== from.host) await tryToListen(to.host, 0);
}

/** Settings that would move a port that now works to where it cannot open, and so shut its users out, are refused. */
export async function refusingOnFault(check: () => Promise<void>): Promise<void> {
  try {
    await check();
  } catch (error) {
    throw new RequestError('usage', messageOf(error));
  }
}

export async function checkListener(
  { station, library }: Pick<Core, 'station' | 'library'>,
  after: Settings,
): Promise<void> {
  const [dicom] = station.statuses();
  if (!dicom || dicom.error) return;
  const before = library.settings();
  // `serve --port` may already hold the port that is now being saved.
  const from = { ...before.station, ...(after.station.port === dicom.port && { port: dicom.port }) };
  await refusingOnFault(() => checkMove(from, after.station, before, after));
}
