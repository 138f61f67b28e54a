import { RequestError } from '#app/base/errors';
import { READER, REFERRER, refusalOf, type Rule } from '#app/contract/access';
import type { EventMessage, EventName } from '#app/contract/events';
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

// prettier-ignore
const OF_VIEWING: EventName[] = [
  'studies.changed', 'objects.moved', 'drafts.changed', 'settings.changed', 'station.changed', 'progress',
];

/** `viewbox serve` prints notices and the state of its ports, and nobody signs in to it. */
export function mayHear({ standing, caller: { via } }: Session, { name }: EventMessage): boolean {
  if (name === 'users.changed') return true;
  if ((name === 'notice.added' || name === 'station.changed') && via === 'command-line') return true;
  return refusalOf(OF_VIEWING.includes(name) ? REFERRER : READER, standing, via) === '';
}
