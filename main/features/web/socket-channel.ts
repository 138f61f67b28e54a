import type { WebSocket } from 'ws';
import { BEAT_MS, BYTES_KEY, NOT_ANSWERED, SILENCE_MS, type BrowserMessage } from '#app/contract/browser';
import type { Channel, ClientMessage, EngineMessage } from '../../base/messages';

/** A browser that reads nothing must not fill the engine's memory. */
const MAX_UNSENT_BYTES = 64 * 2 ** 20;
const PING_MS = 30_000;
const LATE = 'The request was held up on its way to the station, so nothing was done.';

export interface BrowserChannel extends Channel<ClientMessage, EngineMessage> {
  /** Tells the page where the server now is, if anywhere, and closes once the change that moved it is answered. */
  retire(url: string): void;
  /** For a request that came beside the socket, and is answered there. */
  ask(request: Request): Promise<EngineMessage>;
}

type Request = Extract<ClientMessage, { type: 'request' }> & { beat?: unknown };

export const isRequest = (message: unknown): message is Request => {
  const { type, id, name } = (message ?? {}) as Record<string, unknown>;
  return type === 'request' && typeof id === 'number' && typeof name === 'string';
};

function spellBytes(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return original instanceof Uint8Array ? { [BYTES_KEY]: Buffer.from(original).toString('base64') } : value;
}

/** One browser's connection to the engine. */
export function channelOver(socket: WebSocket, token: string): BrowserChannel {
  const openedAt = performance.now();
  const now = (): number => Math.round(performance.now() - openedAt);
  /** The unanswered requests that may move the server. */
  const settling = new Set<number>();
  const beside = new Map<number, (answer: EngineMessage) => void>();
  let [alive, retired] = [true, false];
  let take = (_request: Request): void => {};

  const send = (message: EngineMessage | BrowserMessage): void => {
    const respond = 'id' in message && beside.get(message.id);
    if (respond && beside.delete(message.id)) return respond(message);
    if (socket.bufferedAmount > MAX_UNSENT_BYTES) return socket.terminate();
    socket.send(JSON.stringify(message, spellBytes));
    if ('id' in message) settling.delete(message.id);
    if (retired && settling.size === 0) socket.close();
  };
  const timers = [
    setInterval(() => send({ type: 'beat', at: now() }), BEAT_MS),
    setInterval(() => {
      if (alive) socket.ping();
      else socket.terminate();
      alive = false;
    }, PING_MS),
  ];
  socket.on('pong', () => (alive = true));
  socket.on('close', () => {
    timers.forEach(clearInterval);
    for (const [id, respond] of beside)
      respond({ type: 'failure', id, kind: 'disconnected', message: NOT_ANSWERED });
  });
  socket.on('error', () => socket.terminate());
  send({ type: 'token', token });

  return {
    send,
    ask: (request) =>
      new Promise((resolve) => {
        if (retired || socket.readyState !== socket.OPEN)
          return resolve({ type: 'declined', id: request.id });
        beside.set(request.id, resolve);
        take(request);
      }),
    onMessage(listener) {
      take = listener;
      socket.on('message', (bytes: Buffer) => {
        let message: unknown;
        try {
          message = JSON.parse(bytes.toString());
        } catch {
          // Dropped below, like any other message that is no request.
        }
        if (!isRequest(message)) return socket.terminate();
        const { id, name, beat } = message;
        if (retired) return send({ type: 'declined', id });
        // The page has given up on it by now, and its user may have walked away.
        if (typeof beat === 'number' && now() - beat > SILENCE_MS && name !== 'users.signOut')
          return send({ type: 'failure', id, kind: 'failed', message: LATE });
        if (name === 'settings.set') settling.add(id);
        listener(message);
      });
    },
    onClose: (listener) => void socket.on('close', listener),
    close: () => Promise.resolve(socket.terminate()),
    retire(url) {
      retired = true;
      send({ type: 'moved', url });
    },
  };
}
