import type { SQLInputValue } from 'node:sqlite';
import { RequestError } from '#app/contract/transport';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { normalizeDate } from '#app/dicom/format';
import { matchesName, matchesWildcard } from '#app/dicom/matching';
import type { Catalog } from './catalog';
import { indexedKeywords, PLACEHOLDER, type Level } from './description';

const levels: Level[] = ['study', 'series', 'instance'];
const tables: Record<Level, string> = { study: 'studies', series: 'series', instance: 'instances' };
const derived: Record<Level, Keyword[]> = {
  study: ['ModalitiesInStudy', 'NumberOfStudyRelatedSeries', 'NumberOfStudyRelatedInstances'],
  series: ['NumberOfSeriesRelatedInstances'],
  instance: [],
};
const joins = [
  'studies',
  'JOIN series ON series.study = studies.id',
  'JOIN instances ON instances.series = series.id',
];
const orders = [
  'studies.id',
  'CAST(SeriesNumber AS REAL), series.id',
  'CAST(InstanceNumber AS REAL), instances.id',
];

const keywordsAt = (level: Level): Keyword[] => [...indexedKeywords[level], ...derived[level]];

function refuse(message: string): never {
  throw new RequestError('usage', message);
}

function rangeTest(keyword: string, value: string, vr: 'DA' | 'TM' | 'DT'): (stored: string) => boolean {
  const bounds = value.split('-');
  const digits = { DA: 8, TM: 6, DT: 14 }[vr];
  const valid = (bound: string): boolean =>
    bound === '' || (vr === 'DA' ? normalizeDate(bound) === bound : /^(\d\d)+(\.\d{1,6})?$/.test(bound));
  if (bounds.length > 2 || !bounds.every(valid)) {
    const example = vr === 'TM' ? '0830 or 0800-1200' : '20240131 or 20240101-20240131';
    refuse(`${keyword} takes a value or range such as ${example}, not "${value}".`);
  }
  const widen = (text: string, fill: string): string => text.replace('.', '').padEnd(digits + 6, fill);
  const [low, high] = [widen(bounds[0]!, '0'), widen(bounds.at(-1)!, '9')];
  return (stored) => stored !== '' && widen(stored, '0') >= low && widen(stored, '0') <= high;
}

/** The matching of PS3.4 C.2.2.2, on one stored value. */
function valueTest(keyword: Keyword, value: string): (stored: string) => boolean {
  const vr = standardVr(tagOf(keyword));
  if (vr === 'DA' || vr === 'TM' || vr === 'DT') return rangeTest(keyword, value, vr);
  const wanted = value.split('\\');
  const test = (pattern: string, stored: string): boolean => {
    if (vr === 'PN') return matchesName(pattern, stored);
    if (vr === 'IS' || vr === 'US') return stored !== '' && Number(pattern) === Number(stored);
    return matchesWildcard(pattern, stored);
  };
  return (stored) => stored.split('\\').some((one) => wanted.some((pattern) => test(pattern, one)));
}

/** Every match at a level, with the attributes of that level and those above. Keys may be of any level. */
export function listMatches(
  catalog: Catalog,
  level: Level,
  keys: Record<string, string>,
): Record<string, string>[] {
  const depth = levels.indexOf(level);
  const tests: ((stored: string) => boolean)[] = [];
  const conditions: string[] = [];
  const values: SQLInputValue[] = [];
  let deepest = depth;

  for (const [name, value] of Object.entries(keys)) {
    const holders = levels.filter((one) => keywordsAt(one).includes(name as Keyword));
    const owner = holders.includes(level) ? level : holders.at(-1);
    if (!owner)
      refuse(
        `${name} cannot be searched. These can: ${[...new Set(levels.flatMap(keywordsAt))].join(', ')}.`,
      );
    if (/^\**$/.test(value)) continue;
    deepest = Math.max(deepest, levels.indexOf(owner));
    const column = `${tables[owner]}.${name}`;
    if (name.endsWith('UID') && !/[*?]/.test(value)) {
      conditions.push(`${column} IN (SELECT value FROM json_each(?))`);
      values.push(JSON.stringify(value.split('\\')));
    } else {
      conditions.push(`passes(${tests.push(valueTest(name as Keyword, value)) - 1}, ${column})`);
    }
  }
  catalog.db.connection.function('passes', (test, stored) => Number(tests[Number(test)]!(String(stored))));

  const shown = levels.slice(0, depth + 1);
  const columns = new Map<string, string>(
    shown.flatMap((one) =>
      keywordsAt(one).map((keyword) => [keyword, `CAST(${tables[one]}.${keyword} AS TEXT) AS ${keyword}`]),
    ),
  );
  if (level === 'instance') columns.set('path', 'path');
  const rows = catalog.db.all<Record<string, string>>(
    `SELECT ${[...columns.values()].join()} FROM ${joins.slice(0, deepest + 1).join(' ')}
     WHERE ${conditions.join(' AND ') || 'TRUE'} GROUP BY ${tables[level]}.id ORDER BY ${orders.slice(0, depth + 1).join()}`,
    ...values,
  );
  for (const row of rows) {
    for (const uid of ['StudyInstanceUID', 'SeriesInstanceUID', 'SOPInstanceUID'])
      if (row[uid]?.startsWith(PLACEHOLDER)) row[uid] = '';
  }
  return rows;
}
