import { z } from 'zod';
import { Key } from '../../imaging/references';
import { ADMINISTRATOR, READER, TECHNOLOGIST } from '../access';
import { command, query } from '../declare';
import type { Job } from '../jobs';
import { Feed, ListQuery, type LoggedMessage, type Order, type PerformedStep, type Trial } from './orders';

export const orderRequests = {
  'orders.list': query<Order[]>(READER)(ListQuery),
  'orders.performed': query<PerformedStep[]>(READER)(ListQuery),
  /** The orders that a performed step might be linked to. */
  'orders.candidates': query<(Order & { samePatient: boolean })[]>(TECHNOLOGIST)(
    ListQuery.extend({ uid: Key }),
  ),
  /** Links an unmatched step. Another patient's order is refused without `otherPatient`. */
  'orders.link': command<void>(TECHNOLOGIST)(
    z.object({ uid: Key, order: z.int(), otherPatient: z.boolean().default(false) }),
  ),
  /** Queues a report of the library for the RIS, with its addenda. */
  'hl7.sendReport': command<Job>(READER)(z.object({ uid: Key })),
  'hl7.log': query<LoggedMessage[]>(ADMINISTRATOR)(ListQuery),
  'hl7.message': query<{ text: string; acknowledgement: string }>(ADMINISTRATOR)(z.object({ id: z.int() })),
  /** Changes nothing. The feed need not be a saved one. */
  'hl7.try': query<Trial>(ADMINISTRATOR)(z.object({ text: z.string().max(2 ** 20), feed: Feed })),
} as const;
