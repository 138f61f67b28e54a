import type { Outcome } from '../../library/outcome';
import type { Inspector } from '../../network/inspection';
import type { Peer } from '../../network/nodes/peer';
import type { Retrieval } from '../../network/retrieve/request';

/** Keeps count of what a retrieval brings. */
export interface Collector {
  /** Counts an object each time it comes, as the peer does. */
  readonly deliveries: number;
  readonly uids: ReadonlySet<string>;
  /** Why this station last refused one of the peer's objects. */
  refusal: string;
  readonly inspector: Inspector | undefined;
  /** Returns whether the object is one of those asked for. */
  take(outcome: Outcome): boolean;
  /** Whether an earlier retrieval of the study was left unfinished. */
  isResumed?(studyUid: string): boolean;
  /** Counts an object that such a retrieval has brought, and returns whether it is one. */
  takeEarlier?(studyUid: string, instanceUid: string): boolean;
}

export interface Fetch extends Retrieval {
  peer: Peer;
  collector: Collector;
}
