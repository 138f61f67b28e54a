import { draftHandlers } from '../core/draft-handlers';
import { jobHandlers } from '../core/job-handlers';
import { libraryHandlers } from '../core/library-handlers';
import { objectHandlers } from '../core/object-handlers';
import { openCore, type OpenCore } from '../core/open-core';
import { sourceHandlers } from '../core/source-handlers';
import { stationHandlers } from '../core/station-handlers';
import { studyHandlers } from '../core/study-handlers';
import { createFeatures } from './features';
import { Server } from './server';

const coreHandlers = [
  stationHandlers,
  studyHandlers,
  draftHandlers,
  objectHandlers,
  libraryHandlers,
  sourceHandlers,
  jobHandlers,
];

/** The core and every feature, behind a server. Call `core.start` once the first session is attached. */
export async function openEngine(root: string): Promise<{ core: OpenCore; server: Server }> {
  const core = await openCore(root);
  const server = new Server(core);
  for (const handlersOf of coreHandlers) core.add({ handlers: handlersOf(core) });
  const features = createFeatures(core, (channel, address) =>
    server.attach(channel, { via: 'browser', user: '', address }),
  );
  for (const feature of features) core.add(feature);
  return { core, server };
}
