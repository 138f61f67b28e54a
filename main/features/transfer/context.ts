import type { Pictures } from '../../codecs/pictures/pictures';
import type { Core } from '../../core/core';
import type { Library } from '../../library/library';
import type { Outcome } from '../../library/outcome';
import type { Reports } from '../../network/commitment/reports';
import type { Inspector } from '../../network/inspection';
import type { NodeStore } from '../../network/nodes/node-store';
import type { Mover } from '../../network/retrieve/move';
import type { ReceivedObject } from '../../network/storage/provider';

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

export async function leaseListener({ station }: Pick<Core, 'station'>): Promise<Listening> {
  const lease = new AbortController();
  return { ...(await station.lease(lease.signal)), [Symbol.dispose]: () => lease.abort() };
}
