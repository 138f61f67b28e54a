import type { Association } from '../../dimse/association';

/** How long a peer has to honour a C-CANCEL, or to answer a release that nobody waits for. */
const GRACE_MS = 2000;

/** Aborts the association if it is still in use a moment after `signal`. Dispose of it when the operation is over. */
export function abortIfStuck(association: Association, signal: AbortSignal): Disposable {
  let timer: NodeJS.Timeout | undefined;
  const arm = (): void => {
    timer = setTimeout(() => association.abort('it did not stop when it was asked to'), GRACE_MS);
  };
  if (signal.aborted) arm();
  else signal.addEventListener('abort', arm);
  return {
    [Symbol.dispose]: () => {
      signal.removeEventListener('abort', arm);
      clearTimeout(timer);
    },
  };
}

/** Releases an association whose work is done, without letting a slow peer hold up the result. */
export async function releaseWhenDone(association: Association): Promise<void> {
  const timer = setTimeout(() => association.abort('it did not answer the release'), GRACE_MS);
  await association.release();
  clearTimeout(timer);
}
