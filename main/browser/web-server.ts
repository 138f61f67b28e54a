import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { TlsOptions } from 'node:tls';
import { WebSocketServer, type WebSocket } from 'ws';
import { BROWSER_SOCKET_PATH, BYTES_KEY, MAX_BROWSER_MESSAGE_BYTES } from '#app/contract/browser';
import type { Channel, ClientMessage, EngineMessage } from '../engine/messages';
import { describeListenError } from '../services/messages';
import { isOwnHost, isOwnPage } from './origin';
import { servePage } from './pages';

const MAX_CONNECTIONS = 512;
const MAX_SOCKETS_PER_ADDRESS = 32;
/** A browser that reads nothing must not fill the engine's memory. */
const MAX_UNSENT_BYTES = 64 * 2 ** 20;
const PING_MS = 30_000;

export interface WebServer {
  port: number;
  close(): void;
}

export interface WebOptions {
  host: string;
  port: number;
  tls: TlsOptions | undefined;
  attach(channel: Channel<ClientMessage, EngineMessage>, address: string): void;
}

const isRequest = (message: unknown): message is ClientMessage => {
  const { type, id, name } = (message ?? {}) as Record<string, unknown>;
  return type === 'request' && typeof id === 'number' && typeof name === 'string';
};

function spellBytes(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return original instanceof Uint8Array ? { [BYTES_KEY]: Buffer.from(original).toString('base64') } : value;
}

function channelOver(socket: WebSocket): Channel<ClientMessage, EngineMessage> {
  let alive = true;
  const pinging = setInterval(() => {
    if (alive) socket.ping();
    else socket.terminate();
    alive = false;
  }, PING_MS);
  socket.on('pong', () => (alive = true));
  socket.on('close', () => clearInterval(pinging));
  socket.on('error', () => socket.terminate());
  return {
    send(message) {
      if (socket.bufferedAmount > MAX_UNSENT_BYTES) socket.terminate();
      else socket.send(JSON.stringify(message, spellBytes));
    },
    onMessage: (listener) =>
      void socket.on('message', (bytes: Buffer) => {
        let message: unknown;
        try {
          message = JSON.parse(bytes.toString());
        } catch {
          // Dropped below, like any other message that is no request.
        }
        if (isRequest(message)) listener(message);
        else socket.terminate();
      }),
    onClose: (listener) => void socket.on('close', listener),
    close: () => Promise.resolve(socket.terminate()),
  };
}

/** Serves the page, and gives each of its WebSockets to `attach`. No request has a cookie to ride on. */
export async function startWebServer({ host, port, tls, attach }: WebOptions): Promise<WebServer> {
  const answer: RequestListener = (request, response) =>
    void (isOwnHost(request.headers, !!tls) ? servePage(request, response) : response.writeHead(421).end());
  const server = tls ? createTlsServer(tls, answer) : createServer(answer);
  server.maxConnections = MAX_CONNECTIONS;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_BROWSER_MESSAGE_BYTES });
  const addresses = new Map<WebSocket, string>();

  server.on('upgrade', (request, stream, head) => {
    const refuse = (status: string): void =>
      void stream.on('error', () => {}).end(`HTTP/1.1 ${status}\r\n\r\n`, () => stream.destroy());
    const address = (request.socket.remoteAddress ?? 'unknown').replace(/^::ffff:/, '');
    if (request.url !== BROWSER_SOCKET_PATH || !isOwnPage(request.headers, !!tls))
      return refuse('403 Forbidden');
    if ([...addresses.values()].filter((one) => one === address).length >= MAX_SOCKETS_PER_ADDRESS)
      return refuse('429 Too Many Requests');
    sockets.handleUpgrade(request, stream, head, (socket) => {
      addresses.set(socket, address);
      socket.on('close', () => addresses.delete(socket));
      attach(channelOver(socket), address);
    });
  });

  try {
    await once(server.listen({ host, port }), 'listening');
  } catch (error) {
    throw new Error(describeListenError(error, { host, port }), { cause: error });
  }
  server.on('error', () => {});
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      server.closeAllConnections();
      for (const socket of addresses.keys()) socket.terminate();
    },
  };
}
