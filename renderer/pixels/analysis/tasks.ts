import { proxy, wrap, type Remote } from 'comlink';
import { create } from 'zustand';
import type { Progress } from '#app/analysis/task';
import type { Tasks } from './worker';

/** Runs on a thread of its own, which ends with the work or when `signal` is aborted. */
export async function onThread<T>(
  signal: AbortSignal,
  work: (tasks: Remote<Tasks>) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'analysis' });
  const { promise, reject } = Promise.withResolvers<never>();
  worker.onerror = () => reject(new Error('The thread that worked on it has stopped.'));
  signal.addEventListener('abort', () => reject(signal.reason));
  try {
    return await Promise.race([work(wrap<Tasks>(worker)), promise]);
  } finally {
    worker.terminate();
  }
}

/** What the reader waits for. There is one at a time, since each builds on the last. */
export const useTask = create<{ task?: { label: string; done: number; stop: AbortController } | undefined }>(
  () => ({}),
);

/** Undefined if the reader cancels. */
export async function runTask<T>(
  label: string,
  work: (signal: AbortSignal, progress: Progress) => Promise<T>,
): Promise<T | undefined> {
  if (useTask.getState().task) throw new Error(`Wait for “${useTask.getState().task!.label}”, or cancel it.`);
  const stop = new AbortController();
  useTask.setState({ task: { label, done: 0, stop } });
  const progress = (done: number): void =>
    useTask.setState(({ task }) =>
      task?.stop === stop && done - task.done >= 0.02 ? { task: { ...task, done } } : {},
    );
  try {
    return await work(stop.signal, proxy(progress));
  } catch (error) {
    if (stop.signal.aborted) return undefined;
    throw error;
  } finally {
    useTask.setState({ task: undefined });
  }
}
