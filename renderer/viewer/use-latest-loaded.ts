import { useLayoutEffect, useRef, useSyncExternalStore } from 'react';
import type { Place } from '#app/view/stack';
import type { Loaded } from '../pixels/frame-cache';
import { frames } from '../pixels/frames';
import { areOfOneAcquisition } from '../pixels/stacks';

const MOST_AWAITED = 64;

const loadedAt = ({ stack, index }: Place): Loaded | undefined => frames.peek(stack.images[index]!.key);

/** Another phase of a stack is a step within it. */
const isAlike = ({ stack: a }: Place, { stack: b }: Place): boolean =>
  areOfOneAcquisition(a, b) && a.derived?.recipe.kind === b.derived?.recipe.kind;

/**
 * What was last asked for and has come. Until the image now asked for is here, an earlier one of the same stack
 * shows, with its own text, so that scrolling faster than images come still moves.
 */
export function useLatestLoaded<Asked extends Place>(
  asked: Asked,
): { shown: (Asked & { loaded: Loaded }) | undefined; current: boolean } {
  const awaited = useRef<Asked[]>([]);
  const last = useRef<Asked & { loaded: Loaded }>(undefined);
  const candidates = (): Asked[] => [...awaited.current.filter((one) => isAlike(one, asked)), asked];
  const loaded = useSyncExternalStore(frames.subscribe, () => {
    const latest = candidates().findLast(loadedAt);
    return latest && loadedAt(latest);
  });
  const latest = candidates().findLast((one) => loaded && loadedAt(one) === loaded);
  const stays = last.current && isAlike(last.current, asked) ? last.current : undefined;
  const shown = latest && loaded ? { ...latest, loaded } : stays;
  useLayoutEffect(() => {
    const all = candidates();
    awaited.current = all.slice(latest ? all.indexOf(latest) : 0).slice(-MOST_AWAITED);
    last.current = shown;
  });
  return { shown, current: latest === asked };
}
