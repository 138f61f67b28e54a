import { PLACEHOLDER } from '#app/contract/studies';
import type { Catalog } from './catalog';
import type { Level } from './description';
import { headsOf, keysWithin } from './key-matching';
import { columnOf, keywordsAt, levels, selectMatches } from './selection';
import { isIndexedSequence, unpackItems, valuesIn } from './sequences';

/**
 * Every match at a level, with the attributes of that level and those above. Keys may be of any level.
 * An attribute within a sequence is given only if it is among the keys.
 */
export function listMatches(
  catalog: Catalog,
  level: Level,
  keys: Record<string, string>,
): Record<string, string>[] {
  const named = headsOf(Object.keys(keys));
  const columns = new Map(
    levels.slice(0, levels.indexOf(level) + 1).flatMap((one) =>
      keywordsAt(one)
        .filter((keyword) => !isIndexedSequence(keyword) || named.includes(keyword))
        .map((keyword) => [keyword, columnOf(keyword, one)]),
    ),
  );
  const sequences = [...columns.keys()].filter(isIndexedSequence);
  const path = level === 'instance' ? ['path'] : [];
  const rows = selectMatches(catalog, level, keys, [...columns.values(), ...path]);
  for (const row of rows) {
    for (const uid of ['StudyInstanceUID', 'SeriesInstanceUID', 'SOPInstanceUID'])
      if (row[uid]?.startsWith(PLACEHOLDER)) row[uid] = '';
    for (const sequence of sequences) {
      const items = unpackItems(row[sequence]!);
      for (const key of Object.keys(keysWithin(keys, sequence)))
        row[`${sequence}.${key}`] = valuesIn(items, key).join('\\');
      delete row[sequence];
    }
  }
  return rows;
}
