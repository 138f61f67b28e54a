import type { Matches, Match } from '#app/dicom/match';
import { matchesName, matchesWildcard } from '#app/dicom/matching';
import type { Peer } from '#main/network/nodes/peer';
import { hasStatus } from './failures';
import { addressIn, escapeValue } from './http';
import { matchingOf } from './qido-matching';
import { NOT_SENT, planSearch, readPage, search, type WebQuery } from './qido-pages';
import { patternKeys, sift, uncommonKeys } from './qido-sifting';
import { quirksOf } from './server-quirks';

/** Debian's Orthanc 1.10 is one that does not, and so fails on a limit of `%31`, which is an escaped 1. */
async function undoesEscapes(peer: Peer, query: WebQuery): Promise<boolean> {
  const { path, parameters } = planSearch(query);
  return readPage(peer, addressIn(peer.node.url, path, [...parameters, 'limit=%31']), query.signal).then(
    () => true,
    (error: unknown) => !hasStatus(error, 400, 500),
  );
}

/** Leaves the matching to the server. */
async function searchAsAsked(peer: Peer, query: WebQuery): Promise<Matches> {
  const answer = await search(peer, query);
  const escaped = Object.entries(query.keys).filter(
    ([key, value]) => !NOT_SENT.includes(key) && escapeValue(value.replaceAll('\\', ',')).includes('%'),
  );
  if (answer.matches.length > 0 || answer.incomplete || escaped.length === 0) return answer;
  if (await undoesEscapes(peer, query)) return answer;

  // Such a server finds no name with a caret, a space or an accent, so it gets wildcards and is checked here.
  const widened = escaped.map(([key, value]) => [key, value.replace(/[^\w.\\-]+/g, '*')] as const);
  const fits = (match: Match): boolean =>
    escaped.every(([key, value]) =>
      value.split('\\').some((pattern) => {
        const text = match[key] ?? '';
        return key.endsWith('Name') ? matchesName(pattern, text) : matchesWildcard(pattern, text);
      }),
    );
  return search(peer, { ...query, keys: { ...query.keys, ...Object.fromEntries(widened) }, fits });
}

/** Searches by QIDO-RS, and does here what matching the server cannot. When the signal is set, it returns what it has. */
export async function findOnWeb(peer: Peer, query: WebQuery): Promise<Matches> {
  const quirks = quirksOf(peer.node);
  const patterns = patternKeys(query.keys);
  const lacksWildcards = (): boolean =>
    patterns.length > 0 && (quirks.matching ?? 'wildcards') !== 'wildcards';
  if (!lacksWildcards()) {
    let refusal: unknown;
    const answer = await searchAsAsked(peer, query).catch((error: unknown) => {
      if (!hasStatus((refusal = error), 400)) throw error;
    });
    if (answer && (answer.matches.length > 0 || answer.incomplete)) return answer;
    if (patterns.length > 0) await matchingOf(peer, query.signal);
    if (!lacksWildcards()) {
      if (answer) return answer;
      const uncommon = uncommonKeys(query.keys);
      if (uncommon.length === 0) throw refusal;
      return sift(peer, query, uncommon, false);
    }
  }
  return sift(peer, query, patterns, quirks.matching === 'fuzzy');
}
