import type { Feature } from '../../core/feature';
import { Forwarder } from './forwarder';
import { userHandlers, type UsersCore } from './handlers';

/** Signing in, keeping accounts, and reading and forwarding the audit trail. */
export function usersFeature(core: UsersCore): Feature {
  const forwarder = new Forwarder(core);
  return {
    handlers: userHandlers(core),
    listening: (until) => forwarder.runUntil(until),
    settingsChanged: () => forwarder.wake(),
    status: () => ({ auditFault: forwarder.fault }),
    stop: () => forwarder.stop(),
  };
}
