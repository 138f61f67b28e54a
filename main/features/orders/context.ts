import type { Core } from '../../core/core';

/** What this feature may use of the core. */
export type OrdersCore = Pick<
  Core,
  | 'root'
  | 'library'
  | 'station'
  | 'jobs'
  | 'accounts'
  | 'audit'
  | 'features'
  | 'broadcast'
  | 'notify'
  | 'statusChanged'
  | 'studyChanged'
>;
