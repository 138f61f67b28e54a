import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { nodeAt } from '#app/contract/find-node';
import { attach } from './attach';
import { freePort } from './peers';
import { serve, temporaryFolder, viewbox, viewboxJson } from './viewbox';

/** A new library whose listener has a port of its own. `nodes` are addresses, or `{ address, ...fields }`, by alias. */
export async function newStation(nodes = {}, port = undefined, library = temporaryFolder()) {
  port ??= await freePort();
  const known = Object.entries(nodes).map(([alias, given]) => {
    const { address, ...fields } = typeof given === 'string' ? { address: given } : given;
    return { ...(address && nodeAt(address)), id: alias, alias, retryDelay: 0.05, ...fields };
  });
  writeFileSync(join(library, 'settings.json'), JSON.stringify({ station: { port }, nodes: { known } }));
  return {
    library,
    port,
    run: (...args) => viewbox(library, ...args),
    json: (...args) => viewboxJson(library, ...args),
    /** Starts `serve`, and attaches to it as a window would. */
    async serve(...args) {
      const server = await serve(library, ['--port', String(port), ...args]);
      onTestFinished(() => server.stop('SIGKILL'));
      const request = await attach(library);
      const study = async (uid) => (await request('studies.local', { uids: [uid] }))[0];
      const ended = async (job) => request('jobs.wait', { id: [await job].flat()[0].id });
      return { ...server, request, study, ended };
    },
  };
}
