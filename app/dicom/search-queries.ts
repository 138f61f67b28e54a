import type { Match, Matches } from './match';
import { foldText, matchesWildcard } from './matching';
import { readSearch, searchTest, type SearchWord } from './search-words';

// DICOM has no "or" between keys, and leaves case and accents to the node. So one search takes several queries.

const MAX_ACCESSION_LENGTH = 16;
const MAX_ID_LENGTH = 64;

const capitalised = (text: string): string =>
  text.toLowerCase().replace(/(?<!\p{L})\p{L}|(?<=\bmc)\p{L}/gu, (letter) => letter.toUpperCase());

/** The text as typed, and in the ways that devices write it. */
export const inEachCase = (text: string): string[] => [
  text,
  text.toUpperCase(),
  text.toLowerCase(),
  text.toLowerCase().replace(/\p{L}/u, (letter) => letter.toUpperCase()),
  capitalised(text),
];

/** `DOE^JANE`, `Doe^Jane` and `DOE^Jane`. */
const nameCasesOf = (pattern: string): string[] => [
  ...new Set([
    pattern,
    pattern.toUpperCase(),
    capitalised(pattern),
    capitalised(pattern).replace(/^\*?[^*^]+/, (family) => family.toUpperCase()),
  ]),
];

/** An ASCII pattern that takes in the other spellings of a name, and more: `m*ller` for `müller` and `mueller`. */
function widened(pattern: string): string {
  return pattern
    .normalize('NFC')
    .replace(/(?<!\p{L})(o(?=[bcdfghklmnrst]\p{L}{3})|d(?=[aeios]\p{L}{4}))/giu, '$1?')
    .replace(/(?<=\p{L})['`´‘’ʼ-](?=\p{L})/gu, '*')
    .replace(/(?<![aeiouq])([aou]e|aa)(?=\p{L})(?<=\p{L}{3})/giu, '*')
    .replace(/(?![ -~])\p{Script=Latin}/gu, '*')
    .replace(/\*+/g, '*');
}

/** The patterns that find a name on a node that heeds case and accents. `wide` ones find other names too. */
export function namePatternsOf(pattern: string): { pattern: string; wide: boolean }[] {
  const wide = widened(pattern);
  // A capital follows the apostrophe that `?` stands for.
  const widenedCases = nameCasesOf(pattern).flatMap((one) => {
    const cased = widened(one);
    return one === capitalised(one) ? [cased, cased.replace(/\?./, (next) => next.toUpperCase())] : [cased];
  });
  return [
    ...nameCasesOf(pattern).map((one) => ({ pattern: one, wide: false })),
    ...(wide === pattern || !/\p{L}.*\p{L}/u.test(wide) ? [] : [...new Set(widenedCases)]).map((one) => ({
      pattern: one,
      wide: true,
    })),
  ];
}

export interface TextQuery {
  keys: Match;
  /** Its answers count only if they fit the whole text, since it asks for more than that. */
  judged: boolean;
  /** A costly one, which is asked only if nothing else has been found. */
  lastResort?: true;
}

const numberQueries = (number: string, judged: boolean): TextQuery[] =>
  [...new Set([number, number.toUpperCase()])].flatMap((one): TextQuery[] => [
    ...(one.length <= MAX_ID_LENGTH ? [{ keys: { PatientID: one }, judged }] : []),
    ...(one.length <= MAX_ACCESSION_LENGTH ? [{ keys: { AccessionNumber: one }, judged }] : []),
  ]);

const startsOf = (words: string[]): string => `${words.join('*')}*`.replace(/\*+/g, '*');

function wordQueries(text: string): TextQuery[] {
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.length === 0) return [{ keys: {}, judged: false }];
  const orders = words.length === 2 && !text.includes(',') ? [words, words.toReversed()] : [words];
  const names = (order: string[]): TextQuery[] =>
    namePatternsOf(startsOf(order))
      .filter(({ pattern }) => pattern.length <= MAX_ID_LENGTH)
      .map(({ pattern, wide }) => ({ keys: { PatientName: pattern }, judged: wide }));
  const byName = orders.flatMap(names);
  const isWords = /\p{L}{3}/u.test(text) && !/[*?^]/.test(text) && text.length < MAX_ID_LENGTH - 2;
  const lastResorts = [
    ...[...new Set(inEachCase(`*${startsOf(words)}`))].map((StudyDescription) => ({ StudyDescription })),
    // A name and then a description, as in `doe knee`.
    ...(words.length > 1 && !text.includes(',') ? names(words.slice(0, 1)).map(({ keys }) => keys) : []),
  ];
  return [
    ...byName.filter(({ judged }) => !judged),
    ...numberQueries(text, false),
    ...byName.filter(({ judged }) => judged),
    ...(isWords ? lastResorts : []).map((keys) => ({ keys, judged: true, lastResort: true as const })),
  ];
}

/** A day, or every day of a month or a year. */
function daysOf(date: string): string {
  if (date.length === 8) return date;
  const lastDay = new Date(Date.UTC(Number(date.slice(0, 4)), Number(date.slice(4) || 12), 0));
  return `${date}${'0101'.slice(date.length - 4)}-${lastDay.toISOString().slice(0, 10).replaceAll('-', '')}`;
}

/** The study queries for the text of a search box, the likeliest first. */
export function textQueriesFor(typed: string): TextQuery[] {
  // A backslash would make a list of values.
  const text = typed.trim().replaceAll('\\', '?');
  const { words, list } = readSearch(text);
  const isDate = ({ dates }: SearchWord): boolean => dates.length > 0;
  const whole = text.length <= MAX_ID_LENGTH ? wordQueries(text) : [];
  const members = list.flatMap((member) => numberQueries(member, false));
  const dated = words.find(isDate);
  if (list.length > 0) return [...members, ...whole.filter(({ judged }) => !judged)];
  if (!dated) return whole;
  const rest = words.filter((word) => !isDate(word)).map((word) => word.typed);
  const byDate = dated.dates
    .map(daysOf)
    .flatMap((days): Match[] => [{ PatientBirthDate: days }, { StudyDate: days }]);
  return [
    ...wordQueries(rest.join(' ')).flatMap((one) =>
      byDate.map((keys) => ({ ...one, keys: { ...one.keys, ...keys }, judged: true })),
    ),
    // What looks like a date may be an ID, or the end of a name.
    ...whole.filter(({ judged, keys }) => !judged && (rest.length > 0 || !keys.PatientName)),
  ].sort((a, b) => Number(a.lastResort ?? false) - Number(b.lastResort ?? false));
}

/** Whether a node's answer belongs to the search. A node may ignore a key, and answer with everything. */
export function answerTest(text: string): (query: TextQuery, match: Match) => boolean {
  const fitsText = searchTest(text.replaceAll('?', ' '));
  return ({ keys, judged }, match) =>
    ['PatientID', 'AccessionNumber'].every(
      (key) => !keys[key] || matchesWildcard(foldText(keys[key]), foldText(match[key]?.trim() ?? '')),
    ) &&
    (!judged ||
      fitsText({
        names: [match.PatientName],
        numbers: [match.PatientID, match.AccessionNumber],
        descriptions: [match.StudyDescription],
        dates: [match.PatientBirthDate, match.StudyDate],
      }));
}

/** Keeps a search from asking what cannot add to its answers. */
export class QuerySkipper {
  private readonly asked = new Set<string>();
  private ignoresCase = false;
  private cannotMatchDescriptions = false;

  private nameOf(keys: Match): string {
    return JSON.stringify({ ...keys, PatientName: keys.PatientName?.toLowerCase() });
  }

  skips({ keys, lastResort }: TextQuery, foundSoFar: number): boolean {
    if (lastResort && keys.StudyDescription && this.cannotMatchDescriptions) return true;
    return (lastResort === true && foundSoFar > 0) || (this.ignoresCase && this.asked.has(this.nameOf(keys)));
  }

  /** A name that came back in another case shows that the node ignores case. */
  learn({ keys, lastResort }: TextQuery, { matches, incomplete }: Matches): void {
    // A node that ignores the key, or has no wildcards, would go through all its studies again for each case.
    if (lastResort && keys.StudyDescription && incomplete) this.cannotMatchDescriptions = true;
    const pattern = keys.PatientName ?? '';
    // Many nodes ignore the case of ASCII letters only.
    if (!/^[ -~]+$/.test(pattern)) return;
    this.asked.add(this.nameOf(keys));
    this.ignoresCase ||= matches.some(
      ({ PatientName: name = '' }) =>
        !matchesWildcard(`*${pattern}`, name) && matchesWildcard(pattern.toLowerCase(), name.toLowerCase()),
    );
  }
}
