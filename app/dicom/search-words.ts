import type { Keyword } from './dictionary';
import { foldText } from './matching';
import { datesIn, isoDate } from './typed-dates';

// This is for searching only. It is far too loose to say that two patients are one, or to answer a peer's query.

/** Words of a search beyond these count only as members of a list. */
const MOST_WORDS = 32;
/** `15 de mar. de 1970` */
const MOST_WORDS_IN_DATE = 5;

const APOSTROPHES = /['`´‘’‛ʻʼʹ′＇]/g;
/** Letters that have no accent to lose. */
// prettier-ignore
const bare: Record<string, string> = {
  ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ı: 'i', ħ: 'h', ς: 'σ',
};
/** As passports and systems without these letters write them. */
const doubled: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ø: 'oe', å: 'aa', đ: 'dj' };

const replacing = (table: Record<string, string>): ((text: string) => string) => {
  const letters = new RegExp(`[${Object.keys(table).join('')}]`, 'g');
  return (text) => text.replace(letters, (letter) => table[letter]!);
};
const [withBareLetters, withDoubledLetters] = [replacing(bare), replacing(doubled)];

/** Text without case, accents or apostrophes. `Müller` is both `muller` and `mueller`. */
export function spellingsOf(text: string): string[] {
  const lower = text.replace(APOSTROPHES, '').toLowerCase();
  if (/^[ -~]*$/.test(lower)) return [lower];
  const even = lower
    .normalize('NFC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\p{Pd}/gu, '-');
  return [...new Set([even, withDoubledLetters(even)].map((one) => withBareLetters(foldText(one))))];
}

/** Attributes that hold words, which people spell in many ways, and not numbers or codes. */
export const holdsWords = (keyword: string): boolean =>
  /(Name|Names|Physician|Description|Meaning|BodyPartExamined)$/.test(keyword);

/** For both sides of a typed key's match: every spelling of words, as a list of values. */
export const loosened = (text: string, keyword: Keyword): string =>
  holdsWords(keyword) ? spellingsOf(text).join('\\') : text;

/** A hyphen parts two names, and not the halves of a number. Wildcards are not needed, and so are dropped. */
export const splitWords = (text: string): string[] =>
  text.split(/[\s^=,;*"“”\\\p{Cc}\p{Co}]+|(?<=\p{L}\p{L})\p{Pd}(?=\p{L}\p{L})/u).filter(Boolean);

/** The words of a name, and each part run together, so that `O BRIEN` is found by `obrien`. */
export const nameWordsOf = (name: string): string[] => [
  ...splitWords(name),
  ...name.split(/[\^=,]/).map((part) => splitWords(part).join('')),
];

export interface SearchWord {
  typed: string;
  /** It is found if any one of these is. */
  spellings: string[];
  /** What else it may be: days as DAs, or a month or year as the start of one. */
  dates: string[];
}

export interface Search {
  /** Each must be found. */
  words: SearchWord[];
  /** Where the text may be a list of IDs or accession numbers, its members. Any one may match, whole. */
  list: string[];
}

/** The words of the text, with the several words of a date as one. */
function wordsAndDates(text: string, locale?: string): { typed: string; dates: string[] }[] {
  const words = splitWords(text);
  const found: { typed: string; dates: string[] }[] = [];
  for (let start = 0; start < words.length;) {
    const lengths = Array.from({ length: start < MOST_WORDS ? MOST_WORDS_IN_DATE : 1 }, (_, i) => i + 1);
    const runs = lengths.map((length) => words.slice(start, start + length));
    const run = runs.find((one) => datesIn(one.join(' '), locale).length > 0) ?? runs[0]!;
    found.push({ typed: run.join(' '), dates: datesIn(run.join(' '), locale) });
    start += run.length;
  }
  return found;
}

/** The text with dates in the locale's words or order put year first, for the engine, which has no locale. */
export function withIsoDates(text: string, locale: string): string {
  const [local, neutral] = [wordsAndDates(text, locale), wordsAndDates(text)];
  if (JSON.stringify(local) === JSON.stringify(neutral)) return text;
  return local.map(({ typed, dates }) => (dates.length === 1 ? isoDate(dates[0]!) : typed)).join(' ');
}

/** What the text of a search box asks for. */
export function readSearch(text: string): Search {
  const all = wordsAndDates(text).map(({ typed, dates }): SearchWord => {
    const [, year, month = ''] = /^((?:19|20)\d\d)(?:-(0[1-9]|1[0-2]))?$/.exec(typed) ?? [];
    // On its own, a year is more likely the start of an ID.
    const isPeriod = year && (month || typed !== text.trim());
    return { typed, spellings: spellingsOf(typed).filter(Boolean), dates: isPeriod ? [year + month] : dates };
  });
  const numbers = all.filter(({ typed }) => /\d/.test(typed));
  const undated = numbers.filter(({ dates }) => dates.length === 0);
  // An ID and a birth date are not a list, but numbers that only look like dates may be.
  const isList =
    undated.length > 1 ||
    numbers.filter(({ typed }) => /^\d+$/.test(typed)).length > 2 ||
    (undated.length === 0 && numbers.length > 1);
  return {
    words: all.filter(({ spellings }) => spellings.length > 0).slice(0, MOST_WORDS),
    list: isList ? [...new Set(text.split(/[\s,;"]+/).filter(Boolean))] : [],
  };
}

/** What a row is found by. */
export interface Searchable {
  names: (string | undefined)[];
  /** IDs, accession numbers and the like. */
  numbers: (string | undefined)[];
  descriptions: (string | undefined)[];
  dates: (string | undefined)[];
}

/** The search, for rows that have no index. */
export function searchTest(text: string): (row: Searchable) => boolean {
  const { words, list } = readSearch(text);
  const listed = new Set(list.map((member) => member.toLowerCase()));
  return ({ names, numbers, descriptions, dates }) => {
    if (words.length === 0 || numbers.some((number = '') => listed.has(number.toLowerCase()))) return true;
    const joined = names.map((name = '') => name.replace(/[ -]/g, ''));
    const all = spellingsOf([...names, ...joined, ...numbers, ...descriptions].join(' ')).join(' ');
    return words.every(
      (word) =>
        word.spellings.some((spelling) => all.includes(spelling)) ||
        word.dates.some((wanted) => dates.some((date) => date?.startsWith(wanted))),
    );
  };
}
