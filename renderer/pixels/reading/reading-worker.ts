// The shell knows this file by its name, and lets it alone reach the server of frames and run WebAssembly.
import { Mutex } from 'async-mutex';
import { messageOf } from '#app/base/errors';
import { decodingMilliseconds } from '#app/imaging/layout';
import { decodeFrame } from '#native/codecs/decode-frame';
import type { FromWorker, ToWorker } from './messages';
import { readOrder, type Decode } from './read-order';

const orders = new Map<number, AbortController>();
/** One frame is decoded at a time, so that it is known which one a crash or a hang belongs to. */
const decoding = new Mutex();
const send = (message: FromWorker): void => postMessage(message);

async function read({ id, address, order, jobs, state }: ToWorker & { type: 'order' }): Promise<void> {
  const stop = new AbortController();
  orders.set(id, stop);
  const decode: Decode = (encoded, index) =>
    decoding.runExclusive(() => {
      Atomics.store(state, 1, decodingMilliseconds(encoded.layout));
      Atomics.store(state, 0, jobs[index]!);
      return decodeFrame(encoded).finally(() => Atomics.store(state, 0, 0));
    });
  try {
    let index = 0;
    for await (const outcome of readOrder(address, order, decode, stop.signal))
      send({ type: 'outcome', id, job: jobs[index++]!, outcome });
  } catch (error) {
    if (!stop.signal.aborted) send({ type: 'broken', id, message: messageOf(error) });
    stop.abort();
  } finally {
    orders.delete(id);
  }
}

addEventListener('message', ({ data }: MessageEvent<ToWorker>) =>
  data.type === 'order' ? void read(data) : orders.get(data.id)?.abort(),
);
