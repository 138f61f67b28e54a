import { messageOf } from '#app/base/errors';
import { transport } from '../platform/transport';
import { allKept } from '../platform/unkept';
import { ANYWHERE, toast } from './components/toast';

const RETRY_MS = 3000;
let warning: AbortController | undefined;

/** Says that work could not be kept, until all of it is. Resolves when it is time to try again. */
export function afterFailedKeeping(what: string, error: unknown): Promise<void> {
  if (!warning) {
    const { signal } = (warning = new AbortController());
    const message = `The ${what} could not be kept, and would be lost on closing. Viewbox goes on trying.`;
    toast(`${message} ${messageOf(error)}`, { tone: 'error', place: ANYWHERE, signal });
    void allKept().then(() => {
      warning!.abort();
      warning = undefined;
    });
  }
  const { promise, resolve } = Promise.withResolvers<void>();
  const stop = transport.on('reconnected', () => resolve());
  setTimeout(resolve, RETRY_MS);
  return promise.then(stop);
}
