import type { Core } from '../../core/core';
import type { Mover } from '../../network/retrieve/move';

/** What this feature may use of the core. */
export type TransferCore = Pick<
  Core,
  | 'library'
  | 'sources'
  | 'pictures'
  | 'nodes'
  | 'station'
  | 'receiveRouter'
  | 'reports'
  | 'jobs'
  | 'audit'
  | 'viewings'
  | 'settingsChanged'
  | 'studyChanged'
>;

/** This station's main listener, which stays open until this is disposed of. */
export interface Listening extends Disposable {
  aeTitle: string;
  host: string;
  port: number;
  /** Why it is not open, or empty. */
  error: string;
}

/** What the jobs that deal with nodes need of the engine. */
export interface NetworkJobContext extends Pick<Core, 'library' | 'pictures' | 'nodes' | 'reports'> {
  receiveRouter: Pick<Core['receiveRouter'], 'watchArrivals' | 'inspectArrivals'>;
  mover: Mover;
  listen: () => Promise<Listening>;
}

export async function leaseListener({ station }: Pick<Core, 'station'>): Promise<Listening> {
  const lease = new AbortController();
  return { ...(await station.lease(lease.signal)), [Symbol.dispose]: () => lease.abort() };
}
