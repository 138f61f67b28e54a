import { Fault } from './fault';
import type { Segment } from './message';

const MAX_GROUPS = 200;

/** The segments that speak of one patient or one order. */
export type Scope = readonly Segment[];

/** An OBX that gives the study's UID, as IHE's results do, and is no finding. */
export const namesStudy = (one: Segment): boolean =>
  one.name === 'OBX' &&
  [1, 2].some((part) =>
    /^(113014|110180|DICOM ?Study|Study ?(Instance)? ?UID)$/i.test(one.value(3, part).replaceAll('_', ' ')),
  );

function limited<T>(scopes: T[]): T[] {
  if (scopes.length > MAX_GROUPS)
    throw new Fault(102, `The message has more than ${MAX_GROUPS} patients or orders.`);
  return scopes;
}

/** One scope for each PID, or one in all. */
export function byPatient(segments: Scope): Scope[] {
  const starts = segments.flatMap(({ name }, i) => (name === 'PID' ? [i] : []));
  if (starts.length < 2) return [segments];
  limited(starts);
  return starts.map((start, i) => [...segments.slice(0, starts[0]), ...segments.slice(start, starts[i + 1])]);
}

/** One scope for each ORC and OBR, or each IPC under them, with its patient's segments. With `inherit`, an ORC also covers further OBRs. */
export function byOrder(segments: Scope, inherit: boolean): Scope[] {
  const scopes = byPatient(segments).flatMap((patient) => {
    const [shared, groups]: [Segment[], Segment[][]] = [[], []];
    for (const segment of patient) {
      const last = groups.at(-1);
      const named = (wanted: string): Segment[] => last?.filter(({ name }) => name === wanted) ?? [];
      if (segment.name === 'ORC') groups.push([]);
      else if (segment.name === 'OBR' && (!last || named('OBR').length > 0))
        groups.push(inherit ? named('ORC') : []);
      (groups.at(-1) ?? shared).push(segment);
      limited(groups);
    }
    return groups.flatMap((group) => {
      const steps = limited(group.filter(({ name }) => name === 'IPC'));
      if (!inherit || steps.length < 2) return [[...group, ...shared]];
      return steps.map((step) => [step, ...group.filter(({ name }) => name !== 'IPC'), ...shared]);
    });
  });
  if (scopes.length === 0) throw new Fault(100, 'The message has no ORC or OBR segment.');
  return limited(scopes);
}
