import { dateFormat, formatDate, localDateTime, normalizeDate } from './format';

const FIRST_YEAR = 1850;
const LAST_YEAR = 2200;
const MAX_LENGTH = 48;

/** How a language writes dates. */
interface DateWords {
  /** By the letters of a date that names the month, such as `mar` and `demarde`. */
  months: Map<string, number>;
  /** The letters of dates that are all numbers, such as `年月日`. */
  fillers: Set<string>;
}

/** What is not a number in a date, without case, punctuation or accents. Thai months differ only by their marks. */
const lettersOf = (text: string): string =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=\d)(st|nd|rd|th|er)\b/g, '')
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}]/gu, '');

const wordsByLocale = new Map<string, DateWords>();

function wordsOf(locale: string): DateWords {
  const known = wordsByLocale.get(locale);
  if (known) return known;
  const words: DateWords = { months: new Map([['sept', 9]]), fillers: new Set(['', '年月日', '년월일']) };
  const styles: Intl.DateTimeFormatOptions[] = [
    { month: 'short' },
    { month: 'long' },
    { day: 'numeric', month: 'long' },
    { dateStyle: 'long' },
    { dateStyle: 'medium' },
  ];
  for (const language of ['en-US', locale])
    for (const style of styles) {
      const format = dateFormat(language, style);
      const names = Array.from({ length: 12 }, (_, i) => lettersOf(format.format(Date.UTC(2000, i, 20))));
      if (new Set(names).size === 12) names.forEach((name, i) => words.months.set(name, i + 1));
      else if (style.dateStyle) words.fillers.add(names[0]!);
    }
  wordsByLocale.set(locale, words);
  return words;
}

const dateOf = (year: string, month: string | number, day: string): string =>
  year + String(month).padStart(2, '0') + day.padStart(2, '0');

const plain = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();

/** Each way to take the text as a year, a month and a day, whether or not the calendar has it. */
function readingsOf(text: string, locale: string): string[] {
  if (/^\d{8}$/.test(text)) return [text];
  const numbers = text.length > MAX_LENGTH ? [] : (text.match(/\d+/g) ?? []);
  const at = numbers.findIndex((number) => number.length === 4);
  const [first, second, ...more] = numbers.filter((_, i) => i !== at);
  if (at < 0 || !first || more.length > 0) return [];
  const [year, letters, { months, fillers }] = [numbers[at]!, lettersOf(text), wordsOf(locale)];
  if (!second) return months.has(letters) ? [dateOf(year, months.get(letters)!, first)] : [];
  if (!fillers.has(letters) || at === 1) return [];
  return at === 0
    ? [dateOf(year, first, second)]
    : [dateOf(year, second, first), dateOf(year, first, second)];
}

const isInRange = (date: string): boolean => date >= `${FIRST_YEAR}` && date < `${LAST_YEAR}`;

/**
 * The days that typed text may mean, as DAs: none, one, or two for `02/03/1970`. What is written just as the
 * locale displays a date is that date. Months may be named in English or in the locale's language.
 */
export function datesIn(typed: string, locale = 'en-US'): string[] {
  const text = plain(typed);
  const dates = [...new Set(readingsOf(text, locale))].filter(
    (date) => normalizeDate(date) && isInRange(date),
  );
  if (dates.length < 2) return dates;
  const bare = (written: string): string => plain(written).replace(/\b0|\s/g, '');
  const displayed = dates.filter((date) => bare(formatDate(date, locale)) === bare(text));
  return displayed.length > 0 ? displayed : dates;
}

/** `1970-02-03`, which every part of the program reads as one date. */
export const isoDate = (date: string): string => date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');

/** Why text is not one date, as the end of a sentence. Undefined for one that is, and for no text. */
export function dateFault(text: string): string | undefined {
  const dates = datesIn(text);
  if (text.trim() === '' || dates.length === 1) return undefined;
  if (dates.length > 1) {
    const both = dates.map((date) => formatDate(date, 'en-GB')).join(' or ');
    return `may be ${both}. Name the month, or put the year first`;
  }
  const readings = readingsOf(plain(text), 'en-US');
  if (readings.length === 0) return 'must be a whole date, such as 1970-03-15 or 15 Mar 1970';
  return readings.some(normalizeDate)
    ? `must be in a year from ${FIRST_YEAR} to ${LAST_YEAR - 1}`
    : 'is not a day of the calendar';
}

export const isInFuture = (date: string): boolean => date > localDateTime(new Date()).date;

/** The UTC offset of the Line Islands, the earliest time zone. */
const EARLIEST_ZONE_MS = 14 * 3_600_000;

/** For a date from another system, whose today may be our tomorrow. */
export const isInFutureEverywhere = (date: string): boolean =>
  isoDate(date) > new Date(Date.now() + EARLIEST_ZONE_MS).toISOString().slice(0, 10);

/** A date or a range of dates for a query, in DICOM's form. What is not understood stays as it is. */
export function dateRangeFrom(typed: string): string {
  const one = (text: string): string | undefined => {
    const dates = /^\s*-|-\s*$/.test(text) ? [] : datesIn(text);
    return text.trim() === '' ? '' : dates.length === 1 ? dates[0] : undefined;
  };
  if (typed.length > 2 * MAX_LENGTH) return typed;
  for (const { 0: mark, index } of typed.matchAll(/-|\.\.|–| to /g)) {
    const [from, to] = [one(typed.slice(0, index)), one(typed.slice(index + mark.length))];
    if (from !== undefined && to !== undefined) return `${from}-${to}`;
  }
  return one(typed) ?? typed;
}
