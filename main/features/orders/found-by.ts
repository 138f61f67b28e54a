import { searchTest, type Searchable } from '#app/dicom/search-words';
import type { Database } from '../../library/database';

/** An SQL condition for the text of a search box, which holds until the next is made. `columns` are our own SQL. */
export function foundBy(db: Database, text: string, columns: Record<keyof Searchable, string[]>): string {
  if (text.trim() === '') return '1';
  const test = searchTest(text);
  db.define('found', (row) => Number(test(JSON.parse(String(row)) as Searchable)));
  const members = Object.entries(columns).map(
    ([name, values]) => `'${name}', json_array(${values.map((value) => `coalesce(${value}, '')`).join()})`,
  );
  return `found(json_object(${members.join()}))`;
}
