import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { setImmediate as breathe } from 'node:timers/promises';
import type { TlsOptions } from 'node:tls';
import { messageOf } from '#app/base/errors';
import { describeListenError } from '../../../network/messages';
import { HandshakeError, secure } from '../../../network/secure';
import { framed, FrameReader, type Frame } from './frames';

export const MAX_CONNECTIONS = 32;
/** Between frames a sender may be silent for as long as it likes. */
const STALL_MS = 60_000;

export interface MllpOptions {
  host: string;
  port: number;
  /** Asked at each connection, so that a renewed certificate needs no restart. It throws if the files cannot serve. */
  tls?: (() => TlsOptions) | undefined;
  /** Resolves to the acknowledgements. A connection's frames are answered one by one. */
  answer(frame: Frame, address: string): Promise<Uint8Array[]>;
  notify(subject: string, message: string): void;
}

export interface MllpServer {
  port: number;
  /** What has no acknowledgement yet is sent again by its sender. */
  close(): void;
}

async function converse(plain: Socket, options: MllpOptions): Promise<void> {
  const address = (plain.remoteAddress ?? '').replace(/^::ffff:/, '');
  let socket = plain.on('error', () => {});
  try {
    if (options.tls) socket = await secure(plain, { ...options.tls(), allowHalfOpen: true });
  } catch (error) {
    plain.destroy();
    if (!(error instanceof HandshakeError && error.silent))
      options.notify(`HL7 from ${address}`, messageOf(error));
    return;
  }
  const reader = new FrameReader();
  let [spoke, answered] = [false, false];
  socket.on('error', () => {}).on('timeout', () => socket.destroy());
  try {
    for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      spoke = true;
      socket.setTimeout(0);
      for (const frame of reader.push(chunk)) {
        if (socket.destroyed) return;
        for (const reply of await options.answer(frame, address))
          await new Promise((written) => socket.write(framed(reply), written));
        answered = true;
        await breathe();
      }
      if (reader.held > 0) socket.setTimeout(STALL_MS);
    }
  } catch {
    // A lost connection is reported only if it cut off a message.
  }
  socket.end();
  if (reader.held > 0) options.notify(`HL7 from ${address}`, 'A message broke off, and was not kept.');
  else if (spoke && !answered) options.notify(`HL7 from ${address}`, 'What it sent was not framed by MLLP.');
}

export async function listenMllp(options: MllpOptions): Promise<MllpServer> {
  options.tls?.();
  /** The one that has been silent longest comes first. */
  const sockets = new Set<Socket>();
  const settings = { noDelay: true, allowHalfOpen: true, keepAlive: true, keepAliveInitialDelay: STALL_MS };
  const server = createServer(settings, (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
    if (sockets.size > MAX_CONNECTIONS) {
      const [oldest = socket] = sockets;
      sockets.delete(oldest);
      oldest.destroy();
    }
    const answer: MllpOptions['answer'] = (frame, address) => {
      if (sockets.delete(socket)) sockets.add(socket);
      return options.answer(frame, address);
    };
    void converse(socket, { ...options, answer });
  });
  try {
    await once(server.listen({ host: options.host, port: options.port }), 'listening');
  } catch (error) {
    throw new Error(describeListenError(error, options), { cause: error });
  }
  server.on('error', (error) =>
    options.notify('HL7', `A connection could not be accepted (${error.message}).`),
  );
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
