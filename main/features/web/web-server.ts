import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { TlsOptions } from 'node:tls';
import { WebSocketServer } from 'ws';
import {
  BROWSER_FRAMES_PATH,
  BROWSER_PARCEL_PATH,
  BROWSER_SOCKET_PATH,
  DICOMWEB_PATH,
  MAX_BROWSER_MESSAGE_BYTES,
} from '#app/contract/browser';
import type { Channel, ClientMessage, EngineMessage } from '../../base/messages';
import type { Session } from '../../base/session';
import type { Locate } from '../../core/frame-route';
import { describeListenError } from '../../network/messages';
import { BrowserFrames } from './frames';
import { isOwnHost, isOwnPage } from './origin';
import { servePage } from './pages';
import { serveParcel } from './parcels';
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
  /** Without it, only DICOMweb is served. */
  withPage: boolean;
  dicomweb(request: IncomingMessage, response: ServerResponse): Promise<void>;
  attach(channel: Channel<ClientMessage, EngineMessage>, address: string): Session;
  /** Throws if the session's user may not see images. */
  locate(session: Session, objects: Parameters<Locate>[0]): ReturnType<Locate>;
}

interface Page {
  channel: BrowserChannel;
  session: Session;
  address: string;
}

/** Serves the page, and gives each of its WebSockets to `attach`. It sets no cookie, so another site cannot make a signed-in request. */
export async function startWebServer(options: WebOptions): Promise<WebServer> {
  const { host, port, tls, withPage, dicomweb, attach, locate } = options;
  /** By a token that only its socket has been told, and that ends with it. */
  const pages = new Map<string, Page>();
  const frames = new BrowserFrames((objects, token) => locate(pages.get(token)!.session, objects));
  async function serveData(request: IncomingMessage, response: ServerResponse, path: string): Promise<void> {
    const token = request.url!.slice(path.length);
    const page = pages.get(token);
    response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
    if (request.method !== 'POST' || !page?.session.standing.account)
      return void response.writeHead(403, { Connection: 'close' }).end();
    return path === BROWSER_FRAMES_PATH
      ? frames.serve(request, response, token)
      : serveParcel(request, response, page.channel);
  }
  const answer: RequestListener = (request, response) => {
    if (!isOwnHost(request.headers, !!tls)) return void response.writeHead(421).end();
    if (request.url!.split(/[/?]/)[1] === DICOMWEB_PATH.slice(1)) return void dicomweb(request, response);
    if (!withPage) return void response.writeHead(404).end();
    const path = [BROWSER_FRAMES_PATH, BROWSER_PARCEL_PATH].find((one) => request.url?.startsWith(one));
    (path ? serveData(request, response, path) : servePage(request, response)).catch(() =>
      response.destroy(),
    );
  };
  const server = tls ? createTlsServer(tls, answer) : createServer(answer);
  server.maxConnections = MAX_CONNECTIONS;
  // A new connection costs a far reader three round trips, and a series may take long to upload.
  Object.assign(server, { keepAliveTimeout: 120_000, requestTimeout: 3_600_000 });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_BROWSER_MESSAGE_BYTES });

  server.on('upgrade', (request, stream, head) => {
    const refuse = (status: string): void =>
      void stream.on('error', () => {}).end(`HTTP/1.1 ${status}\r\n\r\n`, () => stream.destroy());
    const address = (request.socket.remoteAddress ?? 'unknown').replace(/^::ffff:/, '');
    if (!withPage || request.url !== BROWSER_SOCKET_PATH || !isOwnPage(request.headers, !!tls))
      return refuse('403 Forbidden');
    if ([...pages.values()].filter((one) => one.address === address).length >= MAX_SOCKETS_PER_ADDRESS)
      return refuse('429 Too Many Requests');
    sockets.handleUpgrade(request, stream, head, (socket) => {
      const token = randomBytes(32).toString('base64url');
      const channel = channelOver(socket, token);
      pages.set(token, { channel, address, session: attach(channel, address) });
      socket.on('close', () => {
        pages.delete(token);
        frames.revoke(token);
      });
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
      for (const { channel } of pages.values()) channel.retire(url);
    },
  };
}
