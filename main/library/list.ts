import { PLACEHOLDER } from '#app/contract/studies';
import { loosened } from '#app/dicom/search-words';
import type { Catalog } from './catalog';
import type { Level } from './description';
import { headsOf, keysWithin } from './key-matching';
import { studyUidsFoundBy } from './search';
import { columnOf, keywordsAt, levels, selectMatches } from './selection';
import { isIndexedSequence, unpackItems, valuesIn } from './sequences';

/**
 * Every match at a level, with the attributes of that level and those above. Keys may be of any level.
 * An attribute within a sequence is given only if it is among the keys. `text` is what a search box would hold.
 */
export function listMatches(
  catalog: Catalog,
  level: Level,
  keys: Record<string, string>,
  text = '',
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
  const found = text.trim() ? studyUidsFoundBy(catalog, text) : undefined;
  if (found?.size === 0) return [];
  const narrowed =
    found && !keys.StudyInstanceUID ? { ...keys, StudyInstanceUID: [...found].join('\\') } : keys;
  const rows = selectMatches(catalog, level, narrowed, [...columns.values(), ...path], loosened).filter(
    (row) => found?.has(row.StudyInstanceUID!) ?? true,
  );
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
