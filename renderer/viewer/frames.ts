import { useEffect, useReducer } from 'react';
import { transport } from '../transport';
import { FrameCache } from './frame-cache';

const GIB = 2 ** 30;
const memoryGib = (navigator as { deviceMemory?: number }).deviceMemory ?? 4;

export const frames = new FrameCache(
  ({ source, uid, frame }) => transport.request('frames.get', { source, uid, frame }),
  Math.min(2, memoryGib / 4) * GIB,
);

transport.on('reconnected', () => frames.retryFailures());

const PROGRESS_INTERVAL_MS = 100;

/** Renders the component again a few times a second while frames load, and when they have. */
export function useLoadingProgress(): void {
  const [, update] = useReducer((n: number) => n + 1, 0);
  useEffect(() => {
    let timer: number | undefined;
    const schedule = (): void => {
      if (!frames.loading) return update();
      timer ??= window.setTimeout(() => {
        timer = undefined;
        update();
      }, PROGRESS_INTERVAL_MS);
    };
    const stop = frames.subscribe(schedule);
    return () => {
      stop();
      clearTimeout(timer);
    };
  }, []);
}
