import type { Core } from '../../core/core';

/** What this feature may use of the core. */
export type ExamsCore = Pick<
  Core,
  | 'root'
  | 'library'
  | 'pictures'
  | 'nodes'
  | 'station'
  | 'jobs'
  | 'accounts'
  | 'audit'
  | 'studyWatch'
  | 'features'
  | 'orders'
  | 'broadcast'
  | 'notify'
  | 'studyChanged'
>;
