import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { userHandlers } from './handlers';

/** Signing in, keeping accounts and reading the audit trail. */
export const usersFeature = (core: Core): Feature => ({ handlers: userHandlers(core) });
