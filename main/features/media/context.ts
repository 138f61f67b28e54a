import type { Core } from '../../core/core';

/** What this feature may use of the core. */
export type MediaCore = Pick<Core, 'library' | 'sources' | 'station' | 'jobs' | 'audit' | 'log'>;
