import type { SQLInputValue } from 'node:sqlite';
import { RequestError } from '#app/base/errors';
import type { Keyword } from '#app/dicom/dictionary';
import type { Catalog } from './catalog';
import { indexedKeywords, type Level } from './description';
import { headsOf, isUniversal, itemTest, keysWithin, valueTest } from './key-matching';
import { isIndexedSequence, keysOf, unpackItems } from './sequences';

export const levels: readonly Level[] = ['study', 'series', 'instance'];
export const tables: Record<Level, string> = { study: 'studies', series: 'series', instance: 'instances' };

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
/** These hold one value each, so SQLite can match them by itself, and by an index where there is one. */
const exact = /UID$|^PatientID$|^AccessionNumber$/;

export const keywordsAt = (level: Level): Keyword[] => [...indexedKeywords[level], ...derived[level]];
const keysAt = Object.fromEntries(levels.map((level) => [level, keywordsAt(level).flatMap(keysOf)]));

/** The level that holds a key such as `A` or `A.B`. Of two that do, the searched one or else the deeper. */
export function ownerOf(key: string, searched: Level): Level | undefined {
  const holders = levels.filter((level) => keysAt[level]!.includes(key));
  return holders.includes(searched) ? searched : holders.at(-1);
}

const asIs = (text: string): string => text;

type Fold = (text: string, keyword: Keyword) => string;

const mapText = <T extends object>(values: T, change: Fold): T =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [
      key,
      typeof value === 'string' ? change(value, key as Keyword) : value,
    ]),
  ) as T;

/** The SQL for a column as text, under its keyword. */
export const columnOf = (keyword: Keyword, owner: Level): string =>
  `CAST(${tables[owner]}.${keyword} AS TEXT) AS ${keyword}`;

/**
 * The matches at a level, newest study first and then by series and instance number. Keys may be of any level.
 * `columns` are SQL of our own, never a peer's. `fold` is applied to both sides of any text before it is matched.
 */
export function selectMatches<Row = Record<string, string>>(
  catalog: Catalog,
  level: Level,
  keys: Record<string, string>,
  columns: readonly string[],
  fold: Fold = asIs,
): Row[] {
  const depth = levels.indexOf(level);
  const tests: ((stored: string) => boolean)[] = [];
  const conditions: string[] = [];
  const values: SQLInputValue[] = [];
  let deepest = depth;

  const unknown = Object.keys(keys).find((key) => !ownerOf(key, level));
  if (unknown !== undefined) {
    const known = [...new Set(Object.values(keysAt).flat())].join(', ');
    throw new RequestError('usage', `${unknown} cannot be searched. These can: ${known}.`);
  }
  const limiting = Object.keys(keys).filter((key) => !isUniversal(keys[key]!));
  for (const keyword of headsOf(limiting)) {
    const owner = ownerOf(keysOf(keyword)[0]!, level)!;
    const column = `${tables[owner]}.${keyword}`;
    const passes = (test: (stored: string) => boolean): string =>
      `passes(${tests.push(test) - 1}, ${column})`;
    const value = keys[keyword] ?? '';
    deepest = Math.max(deepest, levels.indexOf(owner));
    const change = keyword.endsWith('UID') ? asIs : fold;
    if (isIndexedSequence(keyword)) {
      const test = itemTest(mapText(keysWithin(keys, keyword), change));
      const meets = (stored: string): boolean =>
        unpackItems(stored).some((item) => test(mapText(item, change)));
      conditions.push(`${column} <> '' AND ${passes(meets)}`);
    } else if (exact.test(keyword) && change('Aa', keyword) === 'Aa' && !/[*?]/.test(value)) {
      conditions.push(`${column} IN (SELECT value FROM json_each(?))`);
      values.push(JSON.stringify(value.split('\\').filter(Boolean)));
    } else {
      const test = valueTest(keyword, change(value, keyword));
      conditions.push(passes((stored) => test(change(stored, keyword))));
    }
  }
  catalog.db.connection.function('passes', (test, stored) => Number(tests[Number(test)]!(String(stored))));

  return catalog.db.all<Row>(
    `SELECT ${columns.join()} FROM ${joins.slice(0, deepest + 1).join(' ')}
     WHERE ${conditions.join(' AND ') || 'TRUE'} ${deepest > depth ? `GROUP BY ${tables[level]}.id` : ''}
     ORDER BY ${orders.slice(0, depth + 1).join()}`,
    ...values,
  );
}
