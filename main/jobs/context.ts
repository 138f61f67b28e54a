import type { Library } from '../library/library';
import type { Outcome } from '../library/outcome';
import type { NodeStore } from '../nodes/node-store';
import type { Pictures } from '../pictures/pictures';
import type { Reports } from '../services/commitment/reports';
import type { Mover } from '../services/retrieve/move';
import type { ReceivedObject } from '../services/storage/provider';
import type { Inspector } from './inspection';

/** This station's main listener, which stays open until this is disposed of. */
export interface Listening extends Disposable {
  aeTitle: string;
  host: string;
  port: number;
  /** Why it is not open, or empty. */
  error: string;
}

/** What the jobs that deal with nodes need of the engine. */
export interface NetworkJobContext {
  library: Library;
  pictures: Pictures;
  nodes: NodeStore;
  reports: Reports;
  mover: Mover;
  listen: () => Promise<Listening>;
  /** Tells of every object that a listener takes or refuses. */
  watchArrivals(watcher: (object: ReceivedObject, outcome: Outcome) => void): Disposable;
  /** Shows it what comes to the listeners, until the result is disposed of. */
  inspectArrivals(inspector: Inspector): Disposable;
}
