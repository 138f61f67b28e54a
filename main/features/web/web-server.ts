import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { TlsOptions } from 'node:tls';
import { WebSocketServer } from 'ws';
import { BROWSER_SOCKET_PATH, MAX_BROWSER_MESSAGE_BYTES } from '#app/contract/browser';
import type { Channel, ClientMessage, EngineMessage } from '../../base/messages';
import { describeListenError } from '../../network/messages';
import { isOwnHost, isOwnPage } from './origin';
import { servePage } from './pages';
import { channelOver, type BrowserChannel } from './socket-channel';

const MAX_CONNECTIONS = 512;
const MAX_SOCKETS_PER_ADDRESS = 32;

export interface WebServer {
  port: number;
  /** Frees the port. Pages stay connected until `retire`. */
  close(): void;
  /** Tells the pages where the server now is, if anywhere, and lets them go. */
  retire(url: string): void;
}

export interface WebOptions {
  host: string;
  port: number;
  tls: TlsOptions | undefined;
  attach(channel: Channel<ClientMessage, EngineMessage>, address: string): void;
}

/** Serves the page, and gives each of its WebSockets to `attach`. It sets no cookie, so another site cannot make a signed-in request. */
export async function startWebServer({ host, port, tls, attach }: WebOptions): Promise<WebServer> {
  const answer: RequestListener = (request, response) =>
    void (isOwnHost(request.headers, !!tls) ? servePage(request, response) : response.writeHead(421).end());
  const server = tls ? createTlsServer(tls, answer) : createServer(answer);
  server.maxConnections = MAX_CONNECTIONS;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_BROWSER_MESSAGE_BYTES });
  const addresses = new Map<BrowserChannel, string>();

  server.on('upgrade', (request, stream, head) => {
    const refuse = (status: string): void =>
      void stream.on('error', () => {}).end(`HTTP/1.1 ${status}\r\n\r\n`, () => stream.destroy());
    const address = (request.socket.remoteAddress ?? 'unknown').replace(/^::ffff:/, '');
    if (request.url !== BROWSER_SOCKET_PATH || !isOwnPage(request.headers, !!tls))
      return refuse('403 Forbidden');
    if ([...addresses.values()].filter((one) => one === address).length >= MAX_SOCKETS_PER_ADDRESS)
      return refuse('429 Too Many Requests');
    sockets.handleUpgrade(request, stream, head, (socket) => {
      const channel = channelOver(socket);
      addresses.set(channel, address);
      socket.on('close', () => addresses.delete(channel));
      attach(channel, address);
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
    },
    retire(url) {
      for (const channel of addresses.keys()) channel.retire(url);
    },
  };
}
