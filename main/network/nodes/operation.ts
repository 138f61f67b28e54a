import { addAbortListener } from 'node:events';
import type { Association } from '../../dimse/association';

/** How long a peer has to honour a C-CANCEL, or to answer a release that nobody waits for. */
const GRACE_MS = 2000;

/** Aborts the association if it is still in use a moment after `signal`. Dispose of it when the operation is over. */
export function abortIfStuck(
  association: Association,
  signal: AbortSignal,
  why = 'it did not stop when it was asked to',
  graceMs = GRACE_MS,
): Disposable {
  const cleanup = new DisposableStack();
  const arm = (): void => {
    if (!cleanup.disposed) cleanup.use(setTimeout(() => association.abort(why), graceMs));
  };
  cleanup.use(addAbortListener(signal, arm));
  return cleanup;
}

/** Releases an association whose work is done, without letting a slow peer hold up the result. */
export async function releaseWhenDone(association: Association): Promise<void> {
  using _ = setTimeout(() => association.abort('it did not answer the release'), GRACE_MS);
  await association.release();
}
