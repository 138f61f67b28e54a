import { create } from 'zustand';

/** Names the pieces of work that have changed, and that the engine has yet to confirm. */
export const useUnkept = create<Set<string>>(() => new Set());

export function noteUnkept(name: string, isUnkept: boolean): void {
  const [before, one] = [useUnkept.getState(), new Set([name])];
  if (before.has(name) !== isUnkept)
    useUnkept.setState(isUnkept ? before.union(one) : before.difference(one), true);
}

export const hasUnkept = (): boolean => useUnkept.getState().size > 0;

export function allKept(): Promise<void> {
  return new Promise((resolve) => {
    if (!hasUnkept()) return resolve();
    const stop = useUnkept.subscribe(() => hasUnkept() || resolve(stop()));
  });
}
