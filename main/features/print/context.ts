import type { Core } from '../../core/core';

/** What this feature may use of the core. */
export type PrintCore = Pick<
  Core,
  | 'library'
  | 'sources'
  | 'pictures'
  | 'nodes'
  | 'jobs'
  | 'audit'
  | 'notify'
  | 'accounts'
  | 'people'
  | 'viewings'
>;
