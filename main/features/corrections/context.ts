import type { Core } from '../../core/core';

/** What this feature may use of the core. */
export type CorrectionsCore = Pick<
  Core,
  | 'root'
  | 'library'
  | 'sources'
  | 'nodes'
  | 'jobs'
  | 'accounts'
  | 'audit'
  | 'features'
  | 'stopping'
  | 'broadcast'
  | 'notify'
  | 'heldChanged'
  | 'people'
>;
