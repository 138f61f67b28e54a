import type { Matches, Match } from '#app/dicom/match';
import { namePatternsOf, QuerySkipper } from '#app/dicom/search-queries';
import type { Peer } from '#main/network/nodes/peer';
import { typedTest } from '#main/network/worklist/typed-keys';
import { findWorklist } from './request';

/** Asks a worklist for keys that a person typed. The patient's name is tried in each usual case and spelling. */
export async function findTypedWorklist(peer: Peer, keys: Match, signal?: AbortSignal): Promise<Matches> {
  const { PatientName: name = '' } = keys;
  if (!/\p{L}/u.test(name)) return findWorklist(peer, keys, signal);
  const [fits, skipper] = [typedTest('PatientName', name), new QuerySkipper()];
  const found: Match[] = [];
  for (const { pattern, wide } of namePatternsOf(name)) {
    const query = { keys: { ...keys, PatientName: pattern }, judged: wide };
    if (skipper.skips(query, found.length)) continue;
    const { matches, incomplete } = await findWorklist(peer, query.keys, signal);
    skipper.learn(query, { matches, incomplete });
    const earlier = new Set(found.map((match) => JSON.stringify(match)));
    for (const match of matches)
      if (!earlier.has(JSON.stringify(match)) && (!wide || fits(match.PatientName ?? ''))) found.push(match);
    if (incomplete) return { matches: found, incomplete };
  }
  return { matches: found, incomplete: '' };
}
