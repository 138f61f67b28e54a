import type { MessagePort, Worker } from 'node:worker_threads';
import { explain } from '../../base/files/system-errors';

type Message =
  | { id: number; name: string; input: unknown }
  | { id: number; result: unknown }
  | { id: number; failure: string };

/** The functions of the other thread. Each takes one argument at most. */
export type Call<Other> = <Name extends keyof Other & string>(
  name: Name,
  ...input: Other[Name] extends (...input: infer Input) => unknown ? Input : never
) => Promise<Other[Name] extends (...input: never[]) => infer Output ? Awaited<Output> : never>;

/** A frame's and a picture's pixels are their own, and move without a copy. */
function pixelsOf(result: unknown): ArrayBuffer[] {
  const { pixels, picture } = (result ?? {}) as {
    pixels?: ArrayBufferView;
    picture?: { data: ArrayBufferView };
  };
  const values = pixels ?? picture?.data;
  return values ? [values.buffer as ArrayBuffer] : [];
}

/** Lets two threads call each other. `fail` rejects the calls that are under way. */
export function connect<Other>(
  port: Worker | MessagePort,
  own: object,
): { call: Call<Other>; fail(error: Error): void } {
  const waiting = new Map<number, PromiseWithResolvers<unknown>>();
  let nextId = 0;
  const answer = async (id: number, name: string, input: unknown): Promise<void> => {
    try {
      const result = await (own as Record<string, (input: unknown) => unknown>)[name]!(input);
      port.postMessage({ id, result }, pixelsOf(result));
    } catch (error) {
      port.postMessage({ id, failure: explain(error) });
    }
  };
  port.on('message', (message: Message) => {
    if ('name' in message) return void answer(message.id, message.name, message.input);
    const caller = waiting.get(message.id);
    waiting.delete(message.id);
    if ('failure' in message) caller?.reject(new Error(message.failure));
    else caller?.resolve(message.result);
  });
  const call = (name: string, input?: unknown): Promise<unknown> => {
    const reply = Promise.withResolvers<unknown>();
    waiting.set(nextId, reply);
    port.postMessage({ id: nextId++, name, input });
    return reply.promise;
  };
  return {
    call: call as unknown as Call<Other>,
    fail(error) {
      for (const { reject } of waiting.values()) reject(error);
      waiting.clear();
    },
  };
}
