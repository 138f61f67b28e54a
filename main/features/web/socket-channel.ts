import type { WebSocket } from 'ws';
import { BEAT_MS, BYTES_KEY, SILENCE_MS, type BrowserMessage } from '#app/contract/browser';
import type { Channel, ClientMessage, EngineMessage } from '../../base/messages';

/** A browser that reads nothing must not fill the engine's memory. */
const MAX_UNSENT_BYTES = 64 * 2 ** 20;
const PING_MS = 30_000;
const LATE = 'The request was held up on its way to the station, so nothing was done.';

export interface BrowserChannel extends Channel<ClientMessage, EngineMessage> {
  /** Tells the page where the server now is, if anywhere, and closes once the change that moved it is answered. */
  retire(url: string): void;
}

type Request = Extract<ClientMessage, { type: 'request' }> & { beat?: unknown };

const isRequest = (message: unknown): message is Request => {
  const { type, id, name } = (message ?? {}) as Record<string, unknown>;
  return type === 'request' && typeof id === 'number' && typeof name === 'string';
};

function spellBytes(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return original instanceof Uint8Array ? { [BYTES_KEY]: Buffer.from(original).toString('base64') } : value;
}

/** One browser's connection to the engine. */
export function channelOver(socket: WebSocket): BrowserChannel {
  const openedAt = performance.now();
  const now = (): number => Math.round(performance.now() - openedAt);
  /** The unanswered requests that may move the server. */
  const settling = new Set<number>();
  let [alive, retired] = [true, false];

  const send = (message: EngineMessage | BrowserMessage): void => {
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
  socket.on('close', () => timers.forEach(clearInterval));
  socket.on('error', () => socket.terminate());

  return {
    send,
    onMessage: (listener) =>
      void socket.on('message', (bytes: Buffer) => {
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
      }),
    onClose: (listener) => void socket.on('close', listener),
    close: () => Promise.resolve(socket.terminate()),
    retire(url) {
      retired = true;
      send({ type: 'moved', url });
    },
  };
}
