import type { Feed } from '#app/contract/orders/orders';
import { adtEvents, applyAdt } from './admissions';
import type { Effects } from './effects';
import { Fault } from './hl7/fault';
import { byOrder, byPatient } from './hl7/groups';
import { Reading } from './hl7/mapping';
import type { Segment } from './hl7/message';
import { applyOrder } from './ordering';
import { applyResult } from './results';

const usualEvents: Record<string, string> = { ORM: 'O01', OMG: 'O19', OMI: 'O23', ORU: 'R01' };

export function typeOf(segments: readonly Segment[]): [type: string, event: string] {
  const [type, event] = [segments[0]!.value(9).toUpperCase(), segments[0]!.value(9, 2).toUpperCase()];
  const implied = segments.find(({ name }) => name === 'EVN')?.value(1);
  return [type.slice(0, 16), (event || usualEvents[type] || implied || '').slice(0, 16)];
}

/** Makes a message's changes to the order store. Call it within a transaction: a Fault may come part way. */
export function interpret(segments: readonly Segment[], feed: Feed, effects: Effects): void {
  const header = segments[0]!;
  const [type, event] = typeOf(segments);
  if (!type) throw new Fault(101, 'The message type is missing (MSH-9).', 'AR');
  const events = type === 'ADT' ? Object.keys(adtEvents) : usualEvents[type] ? [usualEvents[type]] : [];
  if (!events.includes(event))
    throw new Fault(events.length > 0 ? 201 : 200, `${`${type} ${event}`.trim()} is not supported.`, 'AR');
  if (!/^2\.([3-9]|\d\d)/.test(header.value(12)))
    throw new Fault(203, 'The version in MSH-12 is not supported. Send 2.3.1 or later.', 'AR');
  if (/^[TD]$/i.test(header.value(11)) && !feed.takesTests)
    throw new Fault(202, 'It is a test message (MSH-11), and its feed takes none.', 'AR');
  if (!header.value(10)) throw new Fault(101, 'The message control ID is missing (MSH-10).');

  for (const scope of type === 'ADT' ? byPatient(segments) : byOrder(segments, type !== 'ORU')) {
    const reading = new Reading(scope, feed);
    if (type === 'ADT') applyAdt(event, reading, effects);
    else (type === 'ORU' ? applyResult : applyOrder)(reading, effects);
  }
}
