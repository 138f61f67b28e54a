import { RequestError } from '#app/base/errors';
import { refusalOf, type Rule } from '#app/contract/access';
import type { EventMessage } from '#app/contract/events';
import type { Session } from './session';

/** Throws unless the session's user may do what the rule guards. */
export function demand(
  { standing, caller: { via } }: Pick<Session, 'standing' | 'caller'>,
  rule: Rule,
): void {
  const refusal = refusalOf(rule, standing, via);
  if (!refusal) return;
  const advice = !standing.account && via === 'command-line' ? ' Give your name with --user.' : '';
  throw new RequestError('refused', refusal + advice);
}

/** `viewbox serve` prints notices and the state of its ports, and nobody signs in to it. */
export function mayHear({ standing, caller: { via } }: Session, { name }: EventMessage): boolean {
  if (name === 'users.changed') return true;
  if ((name === 'notice.added' || name === 'station.changed') && via === 'command-line') return true;
  return refusalOf(['reader', 'anywhere'], standing, via) === '';
}
