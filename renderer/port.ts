import { PORT_CHANNEL, type Bridge } from '#app/contract/bridge';
import type { PageMessage, ShellMessage } from '#app/contract/shell';
import { RequestError } from '#app/contract/transport';

declare global {
  interface Window {
    viewbox: Bridge<File>;
  }
}

type Listener = (payload: never) => void;

const waiting = new Map<number, PromiseWithResolvers<unknown>>();
const listeners = new Map<string, Set<Listener>>();
let nextId = 1;

function receive({ data: message }: MessageEvent<ShellMessage>): void {
  if (message.type === 'event') {
    for (const listener of [...(listeners.get(message.event.name) ?? [])])
      listener(message.event.payload as never);
    return;
  }
  const call = waiting.get(message.id);
  waiting.delete(message.id);
  if (message.type === 'reply') call?.resolve(message.value);
  else call?.reject(new RequestError(message.kind, message.message));
}

// A port delivers pixels straight to the page; the context bridge would copy each frame once more.
const port = new Promise<MessagePort>((resolve) => {
  window.addEventListener('message', ({ source, data, ports: [given] }) => {
    if (source !== window || data !== PORT_CHANNEL || !given) return;
    given.onmessage = receive;
    resolve(given);
  });
  window.viewbox.connect();
});

export async function call<Output>(name: string, input: unknown): Promise<Output> {
  const message: PageMessage = { id: nextId++, name, input };
  (await port).postMessage(message);
  const reply = Promise.withResolvers<unknown>();
  waiting.set(message.id, reply);
  return reply.promise as Promise<Output>;
}

export function listen(name: string, listener: Listener): () => void {
  const named = listeners.get(name) ?? new Set();
  listeners.set(name, named.add(listener));
  return () => void named.delete(listener);
}
