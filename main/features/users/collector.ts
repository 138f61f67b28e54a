import { once } from 'node:events';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'node:tls';
import type { Settings } from '#app/contract/settings';
import { clientTls } from '../../network/nodes/tls';

const SETTLE_MS = 500;

/**
 * Syslog has no acknowledgement. The nearest thing is the collector's answer to our closing (RFC 5425 4.4), which
 * comes after it has read all before it. So each batch has a connection of its own, and counts only once that ends well.
 */
export async function deliver(
  { audit, station, network }: Settings,
  frames: Buffer,
  signal: AbortSignal,
): Promise<void> {
  const { host, port, showCertificate } = audit;
  if (!host) throw new Error('The collector has no host.');
  if (showCertificate && !(station.certificateFile && station.keyFile))
    throw new Error('The station has no certificate to show.');
  const own = showCertificate ? station : { certificateFile: '', keyFile: '' };
  const tls = clientTls({ ...audit, certificateFile: own.certificateFile, keyFile: own.keyFile }, host);
  const socket = connect({ ...tls, host, port });
  socket.setTimeout(network.replyTimeout * 1000, () =>
    socket.destroy(new Error('It did not answer in time.')),
  );
  const ended = finished(socket.resume(), { signal });
  try {
    await Promise.race([once(socket, 'secureConnect'), ended]);
    await Promise.race([new Promise((resolve) => socket.write(frames, resolve)), ended]);
    // One that will not have this station, or fails on the batch, hangs up. After our closing that would pass for an answer.
    await Promise.race([sleep(SETTLE_MS), ended]);
    if (socket.readableEnded)
      throw new Error('It closed the connection. It may demand a certificate of this station.');
    socket.end();
    await ended;
  } finally {
    socket.destroy();
  }
}
