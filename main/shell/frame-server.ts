import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { FrameRoute, type Locate } from '../core/frame-route';

export interface FrameServer {
  origin: string;
  admit(token: string): void;
  /** Also breaks off what is being sent under it. */
  revoke(token: string): void;
  close(): void;
}

/** Serves frames on a free port of loopback, to the page at `pageOrigin`, under the path of an admitted token. */
export async function serveFrames(pageOrigin: string, locate: Locate): Promise<FrameServer> {
  const route = new FrameRoute();
  const admitted = new Map<string, Set<ServerResponse>>();
  const server = createServer((request, response) => {
    const { headers, url = '' } = request;
    const underWay = admitted.get(url.slice(1));
    response.setHeader('Access-Control-Allow-Origin', pageOrigin);
    if (!underWay || headers.host !== host || headers.origin !== pageOrigin)
      return void response.writeHead(403, { Connection: 'close' }).end();
    underWay.add(response.once('close', () => underWay.delete(response)));
    void route.serve(request, response, locate);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    origin: `http://${host}`,
    admit: (token) => void admitted.set(token, new Set()),
    revoke(token) {
      for (const response of admitted.get(token) ?? []) response.destroy();
      admitted.delete(token);
    },
    close() {
      server.close().closeAllConnections();
      route.close();
    },
  };
}
