// The shell knows this file by its name, and lets it alone reach the server of frames and run WebAssembly.
import { Mutex } from 'async-mutex';
import { messageOf } from '#app/base/errors';
import { decodingMilliseconds } from '#app/imaging/layout';
import { letGo } from '#app/imaging/stored-values';
import { decodeFrame } from '#native/codecs/decode-frame';
import type { FromWorker, ToWorker } from './messages';
import { readOrder, type Decode, type Outcome } from './read-order';

const orders = new Map<number, AbortController>();
/** One frame is decoded at a time, so that it is known which one a crash or a hang belongs to. */
const decoding = new Mutex();
const send = (message: FromWorker): void => postMessage(message);

/** Frames that nobody waits for are passed on together, since each message wakes the UI thread. */
const GATHER_MS = 16;

async function read({ id, address, order, jobs, state }: ToWorker & { type: 'order' }): Promise<void> {
  const stop = new AbortController();
  orders.set(id, stop);
  const decode: Decode = (encoded, index) =>
    decoding.runExclusive(() => {
      Atomics.store(state, 1, decodingMilliseconds(encoded.layout));
      Atomics.store(state, 0, jobs[index]!);
      return decodeFrame(encoded).finally(() => Atomics.store(state, 0, 0));
    });
  const outcomes: [number, Outcome][] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let sentAt = performance.now();
  const flush = (): void => {
    clearTimeout(timer);
    [timer, sentAt] = [undefined, performance.now()];
    if (outcomes.length > 0) send({ type: 'outcomes', id, outcomes: outcomes.splice(0) });
  };
  try {
    let index = 0;
    for await (const outcome of readOrder(address, order, decode, stop.signal)) {
      outcomes.push([jobs[index++]!, outcome]);
      if (outcome.kind === 'frame') letGo(outcome.frame.pixels);
      if (order.urgent || index === jobs.length || performance.now() - sentAt >= GATHER_MS) flush();
      else timer ??= setTimeout(flush, GATHER_MS);
    }
  } catch (error) {
    flush();
    if (!stop.signal.aborted) send({ type: 'broken', id, message: messageOf(error) });
    stop.abort();
  } finally {
    orders.delete(id);
  }
}

addEventListener('message', ({ data }: MessageEvent<ToWorker>) =>
  data.type === 'order' ? void read(data) : orders.get(data.id)?.abort(),
);
