import { create } from 'zustand';
import type { Match } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import { transport } from '../transport';
import { compareObjects, type Comparison, type FoundStudy, type Holding } from './matches';

/** By a node's answer about the study, so that each search asks afresh. */
const lists = new WeakMap<Match, Promise<string[]>>();

async function listObjects({ node, match }: Holding): Promise<string[]> {
  const keys = {
    StudyInstanceUID: match.StudyInstanceUID!,
    SOPInstanceUID: '',
    ...(node.model === 'patient' && { PatientID: match.PatientID ?? '' }),
  };
  const search = crypto.randomUUID();
  const { matches, incomplete } = await transport.request('nodes.find', {
    node: node.id,
    level: 'instance',
    keys,
    search,
  });
  const uids = matches.flatMap(({ SOPInstanceUID }) => SOPInstanceUID || []);
  if (incomplete || uids.length === 0) throw new Error(incomplete || 'It lists no objects.');
  return uids;
}

const useCompared = create<Record<string, { found: FoundStudy; comparison: Comparison }>>(() => ({}));

const isCurrent = (then: FoundStudy, { local, holdings }: FoundStudy): boolean =>
  then.local?.instanceCount === local?.instanceCount &&
  then.holdings.length === holdings.length &&
  then.holdings.every(({ match }, i) => match === holdings[i]!.match);

/** The last comparison, unless the library or the search has changed since. */
export const useComparison = (found: FoundStudy): Comparison | undefined =>
  useCompared(({ [found.key]: last }) =>
    last && isCurrent(last.found, found) ? last.comparison : undefined,
  );

/** Compares the library's objects with the nodes' by UID. Undefined if a node cannot list them, which leaves the counts. */
export async function compareWithNodes(found: FoundStudy): Promise<Comparison | undefined> {
  const { local, holdings } = found;
  if (!local || local.purged || holdings.length === 0) return undefined;
  try {
    for (const holding of holdings)
      if (!lists.has(holding.match)) lists.set(holding.match, listObjects(holding));
    const theirs = await Promise.all(holdings.map(({ match }) => lists.get(match)!));
    const detail = await transport.request('studies.get', { source: LIBRARY, uid: local.uid });
    const own = detail?.series.flatMap(({ instances }) => instances.map(({ uid }) => uid)) ?? [];
    const comparison = compareObjects(own, holdings, theirs);
    useCompared.setState({ [found.key]: { found, comparison } });
    return comparison;
  } catch {
    return undefined;
  }
}
