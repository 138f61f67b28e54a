import { useEffect, useSyncExternalStore } from 'react';
import type { StoredStack } from '#app/view/stack';
import { frames, volumes } from './frames';
import { volumeKeyOf } from './stacks';

function stateOf(stack: StoredStack): string {
  const held = volumes.peek(stack);
  return !held ? 'absent' : held.volume ? 'here' : held.failure === undefined ? 'coming' : 'failed';
}

/** Builds and keeps the volumes of stored stacks, and renders again as each comes: see `volumes.peek`. */
export function useVolumes(tabId: string, stacks: readonly StoredStack[]): void {
  const state = useSyncExternalStore(frames.subscribe, () =>
    stacks.map((stack) => `${volumeKeyOf(stack)} ${stateOf(stack)}`).join(),
  );
  useEffect(() => {
    const releases = stacks.map((stack) => volumes.hold(stack, tabId));
    return () => releases.forEach((release) => release());
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `state` names the stacks.
  }, [tabId, state]);
}
