import type { Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import type { Library } from '#main/library/library';
import type { sendObjects } from './storage/send';

export type ServedLibrary = Readonly<
  Pick<Library, 'catalog' | 'store' | 'state' | 'ready' | 'retrievals' | 'inUse' | 'observer' | 'settings'>
>;

/** What the services of one association know of it. */
export interface ServiceContext {
  library: ServedLibrary;
  /** As they were when it began. */
  settings: Settings;
  /** The node that calls, if it is a known one. */
  node: Node | undefined;
  /** The listener's title. */
  ownTitle: string;
  /** The caller, as notices name it. */
  peer: string;
  /** Set off when the listener will wait no longer for this association's work. */
  dismissed: AbortSignal;
  /** A transfer that gives a node with a profile only de-identified copies. */
  deidentifying(node: Node, transfer: typeof sendObjects): typeof sendObjects;
  notify(subject: string, message: string): void;
}
