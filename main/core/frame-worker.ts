import { workerData } from 'node:worker_threads';
import { expose, wrap, type Endpoint } from 'comlink';
import { lowerThreadPriority } from '#native/thread-priority';
import { serveFrames, type LocateFor } from './frame-server';

const { pageOrigin, locating, calling } = workerData as {
  pageOrigin: string;
  locating: Endpoint;
  calling: Endpoint;
};
const locate = wrap<LocateFor>(locating);
const serving = serveFrames(pageOrigin, (objects, token) => locate(objects, token));

const calls = {
  /** Returns the server's origin. */
  async admit(token: string, packs: boolean): Promise<string> {
    const server = await serving;
    // Packing can fill a core, and receiving must not wait for it.
    if (packs) lowerThreadPriority();
    server.admit(token, packs);
    return server.origin;
  },
  revoke: async (token: string): Promise<void> => (await serving).revoke(token),
};
export type Calls = typeof calls;

expose(calls, calling);
