import { addAbortListener } from 'node:events';
import { connect, isIP } from 'node:net';
import { connect as connectSecurely, type ConnectionOptions } from 'node:tls';
import { messageOf } from '#app/base/errors';
import { explain } from '../../../base/files/system-errors';
import { printable } from '../../../dimse/ending';
import { PeerError } from '../../../dimse/peer-error';
import { describeTlsFault } from '../../../network/nodes/tls';
import { framed, FrameReader } from './frames';
import { readMessage, type Segment } from './message';

const MAX_ACK_BYTES = 2 ** 20;

export interface Receiver {
  host: string;
  port: number;
  tls: ConnectionOptions | undefined;
  /** For the whole exchange. */
  seconds: number;
}

function segmentsOf(bytes: Uint8Array): Segment[] {
  try {
    return readMessage(bytes, '8859/1').segments;
  } catch (error) {
    throw new PeerError(`Its answer is not HL7. ${messageOf(error)}`, true);
  }
}

/** Throws unless this accepts the message. AE blames the message itself, so repeating it would not help. */
function checkAcknowledgement(bytes: Uint8Array, controlId: string): void {
  const segments = segmentsOf(bytes);
  const [msa, err] = ['MSA', 'ERR'].map((wanted) => segments.find(({ name }) => name === wanted));
  if (!msa) throw new PeerError('Its answer is not an acknowledgement.', true);
  const code = msa.value(1).toUpperCase();
  const isAccepted = code === 'AA' || code === 'CA';
  // A receiver that could not read the message cannot name it.
  if (msa.value(2) !== controlId && (isAccepted || msa.value(2) !== ''))
    throw new PeerError('It acknowledged another message than the one sent.', true);
  if (isAccepted) return;
  const reason = printable(err?.text(8) || msa.text(3) || err?.value(3, 2) || 'It gave no reason.', 300);
  throw new PeerError(
    `It refused the report (${printable(code, 8)}): ${reason}`,
    code !== 'AE' && code !== 'CR',
  );
}

/** Sends one message over MLLP, and resolves once the receiver has accepted it. */
export async function sendMessage(
  { host, port, tls, seconds }: Receiver,
  { text, controlId }: { text: string; controlId: string },
  signal: AbortSignal,
): Promise<void> {
  signal.throwIfAborted();
  const socket = tls
    ? connectSecurely({ ...tls, host, port, servername: isIP(host) ? undefined : host })
    : connect({ host, port });
  const late = new PeerError(`It did not acknowledge the report within ${seconds} seconds.`, true);
  const timer = setTimeout(() => socket.destroy(late), seconds * 1000);
  using _cancelling = addAbortListener(signal, () => socket.destroy(new Error('Cancelled.')));
  socket.once(tls ? 'secureConnect' : 'connect', () => socket.write(framed(Buffer.from(text))));
  const reader = new FrameReader(MAX_ACK_BYTES);
  try {
    for await (const chunk of socket as AsyncIterable<Buffer>)
      for (const { bytes } of reader.push(chunk)) return checkAcknowledgement(bytes, controlId);
    throw new PeerError('It closed the connection without acknowledging the report.', true);
  } catch (error) {
    if (error instanceof PeerError) throw error;
    throw new PeerError(describeTlsFault(error) ?? `The connection failed. ${explain(error)}`, true, {
      cause: error,
    });
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}
