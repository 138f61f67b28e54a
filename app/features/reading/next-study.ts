import type { ListEntry } from '../../contract/reading/requests';
import { priorityRank } from '../../view/reading-status';

/** Where the reader is. Reporting a study may take it off the list or move it, so the list is kept as it was. */
export interface ListPlace {
  uid: string;
  /** The UIDs of the list when the study was opened. */
  listed: readonly string[];
  /** Those that have been signed or skipped since the reader left the worklist. */
  passed: ReadonlySet<string>;
}

/**
 * What is left to read, in order: the studies that followed the reader's and are still listed, with any that have
 * arrived among them. Those that have arrived further up come last, unless they are more urgent and `urgentFirst`.
 */
export function studiesAfter(
  { uid, listed, passed }: ListPlace,
  list: readonly ListEntry[],
  urgentFirst: boolean,
): ListEntry[] {
  const known = new Set(listed);
  const above = new Set(listed.slice(0, Math.max(0, listed.indexOf(uid))));
  const open = list.filter((one) => one.uid !== uid && !passed.has(one.uid));
  const follower = open.findIndex((one) => known.has(one.uid) && !above.has(one.uid));
  const start =
    open.slice(0, follower < 0 ? undefined : follower).findLastIndex((one) => above.has(one.uid)) + 1;
  const below = open.slice(start).filter((one) => !above.has(one.uid));
  const arrived = open.slice(0, start).filter((one) => !known.has(one.uid));
  const jumps = ({ priority }: ListEntry): boolean =>
    urgentFirst && priorityRank(priority) > priorityRank(below[0]?.priority ?? 'routine');
  return [...arrived.filter(jumps), ...below, ...arrived.filter((one) => !jumps(one))];
}
