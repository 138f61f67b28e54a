import { RequestError } from '#app/base/errors';
import type { Bridge } from '#app/contract/bridge';
import type { PageMessage, ShellMessage } from '#app/contract/shell';

declare global {
  interface Window {
    viewbox: Bridge<File>;
  }
}

type Listener = (payload: never) => void;

const waiting = new Map<number, PromiseWithResolvers<unknown>>();
const listeners = new Map<string, Set<Listener>>();
const outbox: PageMessage[] = [];
// Replies to the page as it was before a reload may still arrive, and must match no new request.
let nextId = Math.floor(performance.timeOrigin * 1000);

function receive({ source, data: message }: MessageEvent<ShellMessage>): void {
  if (source !== window) return;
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

window.addEventListener('message', receive);

/** Requests made in one task are sent as one message. With `asText`, the reply travels as JSON. */
export function call<Output>(name: string, input: unknown, asText = false): Promise<Output> {
  const id = nextId++;
  const reply = Promise.withResolvers<unknown>();
  waiting.set(id, reply);
  if (outbox.push({ id, name, input, asText }) === 1)
    queueMicrotask(() => window.viewbox.send(outbox.splice(0)));
  return (
    asText ? reply.promise.then((text) => JSON.parse(text as string)) : reply.promise
  ) as Promise<Output>;
}

export function listen(name: string, listener: Listener): () => void {
  const named = listeners.get(name) ?? new Set();
  listeners.set(name, named.add(listener));
  return () => void named.delete(listener);
}
