import { z } from 'zod';
import { Key } from '../../imaging/references';
import { ADMINISTRATOR, READER, REFERRER, TECHNOLOGIST } from '../access';
import { Values as EditedValues } from '../corrections/changes';
import { command, Nothing, query, Uids } from '../declare';
import type { Job } from '../jobs';
import { QueryKeys } from '../nodes';
import { Prefetch, Route, RuleKind, type OrderDetails, type RuleEntry, type RulePreview } from './rules';

export const ruleRequests = {
  /** What the rules of a kind would do. A `route` or `prefetch` that is being edited stands in for the saved ones. */
  'rules.preview': query<RulePreview>(ADMINISTRATOR)(
    z.object({ kind: RuleKind, route: Route.optional(), prefetch: Prefetch.optional() }),
  ),
  /** What they did, newest first. */
  'rules.record': query<RuleEntry[]>(ADMINISTRATOR)(
    z.object({ kind: RuleKind, limit: z.int().min(1).max(10_000).default(500) }),
  ),
  /** Runs the cache autopilot now. */
  'rules.purge': query<RulePreview>(ADMINISTRATOR)(Nothing),
  'rules.archive': query<void>(READER)(z.object({ uids: Uids })),
  /** A job for each of the studies that has purged objects. */
  'rules.recall': query<Job[]>(READER)(z.object({ uids: Uids })),
  /** All the studies that the caller has open. None is purged until it names others, or leaves. */
  // A study stays open while its reader is signed out.
  'rules.using': query<void>(REFERRER)(z.object({ uids: z.array(Key).max(100_000) })),
  'rules.unlock': query<void>(TECHNOLOGIST)(z.object({ uids: Uids })),
  /** Searches the worklist that studies are verified against. */
  'rules.orders': query<OrderDetails[]>(TECHNOLOGIST)(z.object({ keys: QueryKeys })),
  /** Gives a study an order's values, or with none accepts it as it is. */
  'rules.match': command<void>(TECHNOLOGIST)(z.object({ uid: Key, values: EditedValues.optional() })),
} as const;
