import { workerData } from 'node:worker_threads';
import { expose, wrap, type Endpoint } from 'comlink';
import type { Locate } from '../core/frame-route';
import { serveFrames } from './frame-server';

const { pageOrigin, locating, calling } = workerData as {
  pageOrigin: string;
  locating: Endpoint;
  calling: Endpoint;
};
const locate = wrap<Locate>(locating);
const serving = serveFrames(pageOrigin, (objects) => locate(objects));

const calls = {
  /** Returns the server's origin. */
  async admit(token: string): Promise<string> {
    const server = await serving;
    server.admit(token);
    return server.origin;
  },
  revoke: async (token: string): Promise<void> => (await serving).revoke(token),
};
export type Calls = typeof calls;

expose(calls, calling);
