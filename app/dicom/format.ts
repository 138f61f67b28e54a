import { NAME_PARTS, partsOfName } from './typed-names';

/** `Doe^Jane^^Dr` reads `Doe, Dr Jane`. Ideographic and phonetic spellings follow in brackets. */
export function formatPersonName(name: string): string {
  const groups = name
    .split('=')
    .map((group) => {
      const [family = '', given = '', middle = '', prefix = '', ...suffix] = group
        .split('^')
        .map((part) => part.trim());
      const forenames = [prefix, given, middle].filter(Boolean).join(' ');
      return [family, forenames, suffix.filter(Boolean).join(' ')].filter(Boolean).join(', ');
    })
    .filter(Boolean);
  return groups.map((group, i) => (i === 0 ? group : `(${group})`)).join(' ');
}

/** Two values of a name attribute, side by side. If they would look alike, their parts are named. */
export function formatNameChange(before: string, after: string): [string, string] {
  const byParts = (name: string): string =>
    partsOfName(name)
      .flatMap((parts) => parts.flatMap((part, i) => (part ? `${NAME_PARTS[i]!.toLowerCase()} ${part}` : [])))
      .join('; ');
  const both = (format: (name: string) => string): [string, string] =>
    [before, after].map((names) => names.split('\\').map(format).join(' / ')) as [string, string];
  const shown = both(formatPersonName);
  return shown[0] === shown[1] && before !== after ? both(byParts) : shown;
}

/** `YYYYMMDD` from a DA, which older devices write with dots. Empty if it is not a real date. */
export function normalizeDate(text: string): string {
  const digits = text.replace(/[.\-/ ]/g, '');
  if (!/^\d{8}$/.test(digits)) return '';
  const [year, month, day] = [
    Number(digits.slice(0, 4)),
    Number(digits.slice(4, 6)),
    Number(digits.slice(6)),
  ];
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day
    ? digits
    : '';
}

/** `HHMMSS` from a TM, which older devices write with colons. Empty if it is not a time. */
export function normalizeTime(text: string): string {
  const [, digits] =
    /^((?:[01]\d|2[0-3])(?:[0-5]\d(?:[0-5]\d|60)?)?)(?:\.\d*)?$/.exec(text.replaceAll(':', '')) ?? [];
  return digits?.padEnd(6, '0') ?? '';
}

function utcDate(date: string): Date {
  return new Date(Date.UTC(Number(date.slice(0, 4)), Number(date.slice(4, 6)) - 1, Number(date.slice(6))));
}

/** Always in DICOM's own calendar and digits, so that a date on the screen can be typed back. */
export const dateFormat = (
  locale: string | undefined,
  style: Intl.DateTimeFormatOptions,
): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(locale, {
    ...style,
    timeZone: 'UTC',
    calendar: 'gregory',
    numberingSystem: 'latn',
  });

const dateFormats = new Map<string | undefined, Intl.DateTimeFormat>();

/** A DA in the locale's form. What is not a date is shown as written. */
export function formatDate(text: string, locale?: string): string {
  const date = normalizeDate(text);
  if (!date) return text;
  if (!dateFormats.has(locale)) dateFormats.set(locale, dateFormat(locale, { dateStyle: 'medium' }));
  return dateFormats.get(locale)!.format(utcDate(date));
}

/** A TM as `14:05`. */
export function formatTime(text: string): string {
  const time = normalizeTime(text);
  return time ? `${time.slice(0, 2)}:${time.slice(2, 4)}` : text;
}

/** The age at the study, such as `54 y`: from the two dates where both are known, else from PatientAge. */
export function formatAge(birthDate: string, studyDate: string, statedAge = ''): string {
  const [born, seen] = [normalizeDate(birthDate), normalizeDate(studyDate)];
  const [, count, unit = 'Y'] = /^(\d{1,3})([DWMY])?$/i.exec(statedAge) ?? [];
  // Some anonymisers set every date to the same day, and keep the age.
  if (!born || !seen || seen < born || (seen === born && Number(count) > 0)) {
    const units: Record<string, string> = { D: 'd', W: 'wk', M: 'mo', Y: 'y' };
    return count ? `${Number(count)} ${units[unit.toUpperCase()]}` : '';
  }
  const [from, to] = [utcDate(born), utcDate(seen)];
  const months =
    (to.getUTCFullYear() - from.getUTCFullYear()) * 12 +
    to.getUTCMonth() -
    from.getUTCMonth() -
    (to.getUTCDate() < from.getUTCDate() ? 1 : 0);
  if (months >= 24) return `${Math.floor(months / 12)} y`;
  return months >= 1 ? `${months} mo` : `${(to.getTime() - from.getTime()) / 86_400_000} d`;
}

/** A moment as DICOM's DA and TM, in local time. */
export function localDateTime(moment: Date): { date: string; time: string } {
  const two = (...parts: number[]): string => parts.map((part) => String(part).padStart(2, '0')).join('');
  return {
    date: two(moment.getFullYear(), moment.getMonth() + 1, moment.getDate()),
    time: two(moment.getHours(), moment.getMinutes(), moment.getSeconds()),
  };
}
