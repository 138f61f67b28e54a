import { RequestError } from '#app/base/errors';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { normalizeDate } from '#app/dicom/format';
import { matchesName, matchesWildcard } from '#app/dicom/matching';
import type { Item } from './sequences';

/** For any key but a list of UIDs. Far past every VR's limit. */
const MAX_PATTERN_LENGTH = 1024;

type Test = (stored: string) => boolean;

const TIME = /^((\d\d){1,3}(\.\d{1,6})?)?$/;
/** No zone lies past -1200, which tells the range 2023-2024 from a year with an offset. */
const MOMENT = String.raw`((?:\d\d){2,7}(?:\.\d{1,6})?)(\+\d{4}|-(?:0\d|1[0-2])\d\d)?`;
const ONE_MOMENT = new RegExp(`^${MOMENT}$`);
const MOMENT_RANGE = new RegExp(`^(?:${MOMENT})?-(?:${MOMENT})?$`);

export const isUniversal = (value: string): boolean => /^\**$/.test(value);

function refuseRange(keyword: string, value: string, example: string): never {
  throw new RequestError('usage', `${keyword} takes a value or range such as ${example}, not "${value}".`);
}

const widen = (text: string, fill: string): string => text.replace('.', '').padEnd(20, fill);

function rangeTest(keyword: string, value: string, vr: 'DA' | 'TM'): Test {
  const bounds = value.split('-');
  const valid = (bound: string): boolean => (vr === 'DA' ? normalizeDate(bound) === bound : TIME.test(bound));
  if (bounds.length > 2 || !bounds.every(valid))
    refuseRange(keyword, value, vr === 'TM' ? '0830 or 0800-1200' : '20240131 or 20240101-20240131');
  const [low, high] = [widen(bounds[0]!, '0'), widen(bounds.at(-1)!, '9')];
  return (stored) => stored !== '' && widen(stored, '0') >= low && widen(stored, '0') <= high;
}

const minutesOf = (offset: string): number =>
  Number(offset.slice(0, 3)) * 60 + Number(offset[0]! + offset.slice(3));

/** A stored DT as a clock in `zone` shows it. Where either has no offset, both are taken to be local. */
function inZone(stored: string, zone: string | undefined): string {
  const [, moment = stored, offset] = ONE_MOMENT.exec(stored) ?? [];
  const digits = widen(moment, '0');
  if (!zone || !offset) return digits;
  const part = (start: number, length = 2): number => Number(digits.slice(start, start + length));
  const minute = part(10) + minutesOf(zone) - minutesOf(offset);
  const shifted = new Date(Date.UTC(part(0, 4), (part(4) || 1) - 1, part(6) || 1, part(8), minute));
  return shifted.toISOString().replace(/\D/g, '').slice(0, 12) + digits.slice(12);
}

function momentTest(keyword: string, value: string): Test {
  const one = ONE_MOMENT.exec(value);
  const bounds = one ? [...one, one[1], one[2]] : MOMENT_RANGE.exec(value);
  if (!bounds) refuseRange(keyword, value, '202401310830 or 20240101-20240131');
  const [, low = '', lowZone, high = '', highZone] = bounds;
  return (stored) =>
    stored !== '' &&
    inZone(stored, lowZone) >= widen(low, '0') &&
    inZone(stored, highZone) <= widen(high, '9');
}

/** The matching of PS3.4 C.2.2.2, on one stored value. */
export function valueTest(keyword: Keyword, value: string): Test {
  const vr = standardVr(tagOf(keyword));
  const wanted = value.split('\\');
  if (vr === 'UI' && !/[*?]/.test(value)) {
    const uids = new Set(wanted);
    return (stored) => uids.has(stored);
  }
  if (value.length > MAX_PATTERN_LENGTH)
    throw new RequestError('usage', `${keyword} is longer than ${MAX_PATTERN_LENGTH} characters.`);
  if (vr === 'DA' || vr === 'TM') return rangeTest(keyword, value, vr);
  if (vr === 'DT') return momentTest(keyword, value);
  const test = (pattern: string, stored: string): boolean => {
    if (vr === 'PN') return matchesName(pattern, stored);
    if (vr === 'IS' || vr === 'US') return stored !== '' && Number(pattern) === Number(stored);
    return matchesWildcard(pattern, stored);
  };
  return (stored) => stored.split('\\').some((one) => wanted.some((pattern) => test(pattern, one)));
}

/** The keys under `sequence`, without that prefix. */
export function keysWithin(keys: Record<string, string>, sequence: string): Record<string, string> {
  return Object.fromEntries(
    Object.entries(keys).flatMap(([key, value]) =>
      key.startsWith(`${sequence}.`) ? [[key.slice(sequence.length + 1), value]] : [],
    ),
  );
}

/** The first keyword of each key, once. */
export const headsOf = (keys: readonly string[]): Keyword[] => [
  ...new Set(keys.map((key) => key.split('.')[0] as Keyword)),
];

/** Whether one item meets all the keys (PS3.4 C.2.2.2.6). */
export function itemTest(keys: Record<string, string>): (item: Item) => boolean {
  const limiting = Object.keys(keys).filter((key) => !isUniversal(keys[key]!));
  const tests = headsOf(limiting).map((keyword): ((item: Item) => boolean) => {
    if (keys[keyword] !== undefined) {
      const test = valueTest(keyword, keys[keyword]);
      return (item) => test(item[keyword] as string);
    }
    const test = itemTest(keysWithin(keys, keyword));
    return (item) => (item[keyword] as Item[]).some(test);
  });
  return (item) => tests.every((test) => test(item));
}
