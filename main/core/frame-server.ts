import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { FrameRoute, type Locate, type Reader } from './frame-route';

/** Answers in the name of whoever has the token. */
export type LocateFor = (objects: Parameters<Locate>[0], token: string) => ReturnType<Locate>;

export interface FrameServer {
  origin: string;
  admit(token: string, packs?: boolean): void;
  /** Also breaks off what is being sent under it. */
  revoke(token: string): void;
  close(): void;
}

/** Serves frames on a free port of loopback, to the page at `pageOrigin`, under the path of an admitted token. */
export async function serveFrames(pageOrigin: string, locate: LocateFor): Promise<FrameServer> {
  const route = new FrameRoute();
  const admitted = new Map<string, Reader & { underWay: Set<ServerResponse> }>();
  const server = createServer((request, response) => {
    const { headers, url = '' } = request;
    const reader = admitted.get(url.slice(1));
    response.setHeader('Access-Control-Allow-Origin', pageOrigin);
    if (!reader || headers.host !== host || headers.origin !== pageOrigin)
      return void response.writeHead(403, { Connection: 'close' }).end();
    reader.underWay.add(response.once('close', () => reader.underWay.delete(response)));
    void route.serve(request, response, reader);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    origin: `http://${host}`,
    admit: (token, packs = false) =>
      void admitted.set(token, {
        locate: (objects) => locate(objects, token),
        packs,
        urgent: new Set(),
        underWay: new Set(),
      }),
    revoke(token) {
      for (const response of admitted.get(token)?.underWay ?? []) response.destroy();
      admitted.delete(token);
    },
    close() {
      server.close().closeAllConnections();
      route.close();
    },
  };
}
