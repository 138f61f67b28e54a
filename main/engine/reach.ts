import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { messageOf, RequestError } from '#app/base/errors';
import type { Caller } from '#app/contract/users';
import { userCache } from '../../native/launcher/user-cache.js';
import type { Channel, ClientMessage, EngineMessage, StartMessage } from '../base/messages';
import { dialOwner, socketChannel } from './local-socket';
import type { WorkerOptions } from './worker';

export type EngineChannel = Channel<EngineMessage, ClientMessage>;

/** The build makes worker.ts an entry of its own, beside every other chunk. */
const workerPath = join(import.meta.dirname, 'engine.js');
/** Longer than a closing owner may take to hand over. */
const PATIENCE_MS = 45_000;

/** Resolves to the first message, or to undefined if the channel closes first. Later messages go to `listener`. */
function greeting(
  channel: EngineChannel,
  listener: (message: EngineMessage) => void,
): Promise<EngineMessage | StartMessage | undefined> {
  return new Promise((resolve) => {
    let greeted = false;
    channel.onClose(() => resolve(undefined));
    channel.onMessage((message) => {
      if (greeted) listener(message);
      greeted = true;
      resolve(message);
    });
  });
}

async function attach(
  root: string,
  caller: Caller,
  listener: (message: EngineMessage) => void,
  deadline: number,
): Promise<EngineChannel | undefined> {
  const dialled = await dialOwner(root);
  if (!dialled) return undefined;
  const channel = socketChannel<EngineMessage, ClientMessage>(dialled.socket);
  const answer = greeting(channel, listener);
  channel.send({ type: 'hello', caller, token: dialled.token });
  // A suspended owner still accepts connections, but never answers.
  const giveUp = setTimeout(() => dialled.socket.destroy(), deadline - Date.now());
  const welcomed = (await answer)?.type === 'welcome';
  clearTimeout(giveUp);
  return welcomed ? channel : undefined;
}

async function startOwn(
  root: string,
  caller: Caller,
  listener: (message: EngineMessage) => void,
): Promise<EngineChannel | undefined> {
  const worker = new Worker(workerPath, {
    workerData: { root, caller } satisfies WorkerOptions,
    // Node's own choice of folder is one that every user can write to.
    env: { NODE_COMPILE_CACHE: join(userCache(), 'compiled'), ...process.env },
    // A larger young generation is swept so seldom that a long job's spent buffers pile up.
    resourceLimits: { maxYoungGenerationSizeMb: 12 },
    execArgv: ['--disable-warning=ExperimentalWarning'],
  });
  let crash: unknown = 'The engine stopped.';
  worker.on('error', (error) => (crash = error));
  const exited = new Promise<void>((resolve) => worker.once('exit', () => resolve()));
  const channel: EngineChannel = {
    send: (message) => worker.postMessage(message),
    onMessage: (receive) => void worker.on('message', receive),
    onClose: (closed) => void exited.then(closed),
    close: () => {
      worker.postMessage('quit');
      return exited;
    },
  };

  const first = await greeting(channel, listener);
  if (first?.type === 'welcome') return channel;
  await worker.terminate();
  if (first?.type === 'taken') return undefined;
  throw new RequestError(
    'failed',
    `The library at ${root} cannot be opened. ${first?.type === 'unusable' ? first.message : messageOf(crash)}`,
  );
}

/** Attaches to the process that owns the library, or else becomes its owner. */
export async function reachEngine(
  root: string,
  caller: Caller,
  listener: (message: EngineMessage) => void,
): Promise<EngineChannel> {
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline) {
    const channel =
      (await attach(root, caller, listener, deadline)) ?? (await startOwn(root, caller, listener));
    if (channel) return channel;
    await sleep(25 + Math.random() * 75);
  }
  throw new RequestError('failed', `Another Viewbox has the library at ${root} open, and does not answer.`);
}
