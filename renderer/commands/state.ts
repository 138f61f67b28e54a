import { useNavigation } from '../ui/navigation';
import { useChangedKeys } from './keys';

export interface Subscribable {
  subscribe(listener: () => void): () => void;
}

let stores: readonly Subscribable[] = [];

/** For the shell, once at start: the stores that commands read in `enabled` and `active`. */
export function setCommandStores(all: readonly Subscribable[]): void {
  stores = all;
}

/** Calls `listener` whenever a command may have become enabled or active, or changed its keys. */
export function onCommandState(listener: () => void): () => void {
  const stops = [useNavigation, ...stores, useChangedKeys].map((store: Subscribable) =>
    store.subscribe(listener),
  );
  return () => stops.forEach((stop) => stop());
}
