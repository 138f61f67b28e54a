import type { Feature } from '../../core/feature';
import { userHandlers, type UsersCore } from './handlers';

/** Signing in, keeping accounts and reading the audit trail. */
export const usersFeature = (core: UsersCore): Feature => ({ handlers: userHandlers(core) });
