import { randomUUID } from 'node:crypto';
import { parentPort, workerData } from 'node:worker_threads';
import type { Caller } from '#app/contract/users';
import { explain } from '../base/files/system-errors';
import { openLog, traceOf } from '../base/log';
import type { ClientMessage, EngineMessage, StartMessage } from '../base/messages';
import { checkFolder } from '../library/layout';
import { openEngine } from './engine';
import { listenAsOwner, proofFor, socketChannel } from './local-socket';
import { lockLibrary } from '../library/lock';
import type { ClientChannel, Server } from './server';

export interface WorkerOptions {
  root: string;
  caller: Caller;
}

const port = parentPort!;
const { root, caller } = workerData as WorkerOptions;

/** Lets in another process once its first message shows that it could read the owner file. */
function admit(server: Server, channel: ClientChannel, proof: string): void {
  let deliver = (message: ClientMessage): void => {
    if (message?.type !== 'hello' || message.token !== proof) return void channel.close();
    server.attach({ ...channel, onMessage: (listener) => void (deliver = listener) }, message.caller);
  };
  channel.onMessage((message) => deliver(message));
}

async function own(): Promise<void> {
  checkFolder(root);
  const unlock = lockLibrary(root);
  if (!unlock) return port.postMessage({ type: 'taken' } satisfies StartMessage);

  const { core, server } = await openEngine(root);
  const token = randomUUID();
  const proof = proofFor(root, token);
  const stopListening = await listenAsOwner(root, token, (socket) =>
    admit(server, socketChannel<ClientMessage, EngineMessage>(socket), proof),
  );
  const parent: ClientChannel = {
    send: (message) => port.postMessage(message),
    onMessage: (listener) => void port.on('message', listener),
    onClose: () => undefined,
    close: () => Promise.resolve(),
  };
  const quit = async (): Promise<void> => {
    await server.finishForOthers(parent);
    stopListening();
    await server.close(parent);
    unlock();
    process.exit(0);
  };
  port.on('message', (message: unknown) => message === 'quit' && void quit());
  server.attach(parent, caller);
  core.start();
}

// The thread that started this one restarts it.
process.on('uncaughtExceptionMonitor', (error) =>
  openLog(root).fatal({ event: 'crash', crash: error.stack, ...traceOf(error) }),
);

own().catch((error: unknown) =>
  port.postMessage({ type: 'unusable', message: explain(error) } satisfies StartMessage),
);
