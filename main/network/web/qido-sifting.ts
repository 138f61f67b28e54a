import { standardVr, tagOf } from '#app/dicom/dictionary';
import type { Matches, Match } from '#app/dicom/match';
import { foldText } from '#app/dicom/matching';
import { pathOf } from '#main/dimse/identifier';
import { isUniversal, valueTest } from '#main/library/key-matching';
import type { Peer } from '#main/network/nodes/peer';
import { hasStatus } from './failures';
import { NOT_SENT, search, type WebQuery } from './qido-pages';

/** Those that Azure, Google and AWS all match. */
// prettier-ignore
const COMMON_KEYS = [
  'StudyInstanceUID', 'PatientName', 'PatientID', 'AccessionNumber', 'ReferringPhysicianName', 'StudyDate',
  'SeriesInstanceUID', 'Modality', 'SOPInstanceUID',
];

export const limitingKeys = (keys: Match): string[] =>
  Object.keys(keys).filter((key) => !NOT_SENT.includes(key) && !isUniversal(keys[key]!));

/** Those with a wildcard or a list of values. */
export const patternKeys = (keys: Match): string[] =>
  limitingKeys(keys).filter((key) => /[*?\\]/.test(keys[key]!));

export const uncommonKeys = (keys: Match): string[] =>
  limitingKeys(keys).filter((key) => !COMMON_KEYS.includes(key));

/** Text is compared without case or accents, as those servers compare names. */
function testOf(key: string, value: string): (match: Match) => boolean {
  const keyword = pathOf(key).at(-1)!;
  const isText = ['PN', 'LO', 'SH'].includes(standardVr(tagOf(keyword)) ?? '');
  const plain = isText ? foldText : String;
  const test = valueTest(keyword, plain(value));
  return (match) => test(plain(match[key] ?? ''));
}

/** What fuzzy matching can be given of a name's pattern. It is `certain` if every name that fits has such words. */
function wordsOf(pattern: string): { words: string; certain: boolean } {
  if (pattern.includes('\\')) return { words: '', certain: true };
  const starts = pattern.split(/[\s^=]+/).map((word) => word.split(/[*?]/)[0]!);
  const words = starts.filter(Boolean).join(' ');
  return words ? { words, certain: true } : { words: /[^\s^=*?]+/.exec(pattern)?.[0] ?? '', certain: false };
}

/** Searches without telling the server of the `withheld` keys, and checks its answers against them here. */
export async function sift(
  peer: Peer,
  query: WebQuery,
  withheld: readonly string[],
  hasFuzzy: boolean,
): Promise<Matches> {
  const name = hasFuzzy && withheld.includes('PatientName') ? wordsOf(query.keys.PatientName!) : undefined;
  const fuzzy = !!name?.words;
  const keys = { ...query.keys, ...Object.fromEntries(withheld.map((key) => [key, ''])) };
  if (fuzzy) keys.PatientName = name.words;
  // Azure would match the physician fuzzily as well.
  const checked = limitingKeys(query.keys).filter(
    (key) => withheld.includes(key) || (fuzzy && key === 'ReferringPhysicianName'),
  );
  const tests = checked.map((key) => testOf(key, query.keys[key]!));
  const unseen = new Set(withheld);
  let rows = 0;
  const fits = (match: Match): boolean => {
    rows++;
    for (const key of unseen) if (match[key]) unseen.delete(key);
    return tests.every((test) => test(match));
  };
  try {
    const { matches, incomplete } = await search(peer, { ...query, keys, fuzzy, fits, sifted: withheld });
    const untold = rows > 0 ? uncommonKeys(query.keys).filter((key) => unseen.has(key)) : [];
    const doubt =
      untold.length > 0
        ? `It gave no ${untold.join(' or ')} to check, and cannot match that in this way.`
        : fuzzy && !name.certain
          ? 'It has no wildcards, and finds names only by the beginnings of their words.'
          : '';
    return { matches, incomplete: incomplete || doubt };
  } catch (error) {
    const more = uncommonKeys(query.keys).filter((key) => !withheld.includes(key));
    if (more.length === 0 || !hasStatus(error, 400)) throw error;
    return sift(peer, query, [...withheld, ...more], hasFuzzy);
  }
}
