import type { Work } from '#app/volume/sheet';

const TURN_MS = 10;

/** Lets input and painting in. A timer would be held back for milliseconds each time. */
const yieldToEvents = (): Promise<void> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });

/** Does the work a little at a time. Undefined if it stopped being `wanted`. */
export async function paced<T>(work: Work<T>, wanted: () => boolean = () => true): Promise<T | undefined> {
  while (wanted()) {
    const until = performance.now() + TURN_MS;
    do {
      const { done, value } = work.next();
      if (done) return value;
    } while (performance.now() < until);
    await yieldToEvents();
  }
  return undefined;
}
