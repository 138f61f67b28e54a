import { Catalog } from '../../../library/catalog';
import { Database, IN_MEMORY } from '../../../library/database';
import { stateMigrations } from '../../../library/migrations';

/** Those of a library that has given no pseudonym yet. */
export function emptyRecords() {
  const catalog = new Catalog(IN_MEMORY);
  return { db: new Database(IN_MEMORY, stateMigrations), catalog: () => catalog };
}
