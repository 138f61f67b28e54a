import type { SQLInputValue } from 'node:sqlite';
import { LIBRARY, type SortColumn, type StudyFilter, type StudyQuery } from '#app/contract/studies';
import type { Keyword } from '#app/dicom/dictionary';
import { foldText } from '#app/dicom/matching';
import { holdsWords, loosened, readSearch } from '#app/dicom/search-words';
import { Priority, priorityRank, ReadingStatus, statusRank } from '#app/view/reading-status';
import type { Catalog, StudyRecord } from './catalog';
import { comparePatients } from './patients';
import { firstIdAt, IDS_PER_SECOND, modalityTerm, nameKeyOf, searchTermsOf } from './search-keys';
import { selectMatches } from './selection';

/** Each has an index named `studies_by_` and the key. */
const sortExpressions: Record<Exclude<SortColumn, 'date'>, string> = {
  patientName: 'nameKey',
  patientId: 'PatientID',
  birthDate: 'PatientBirthDate',
  accessionNumber: 'AccessionNumber',
  description: 'StudyDescription COLLATE NOCASE',
  modalities: 'ModalitiesInStudy',
  instanceCount: 'NumberOfStudyRelatedInstances',
  receivedAt: 'receivedAt',
  status: 'status',
  priority: 'priority',
};

/** Up to this many matches, sorting them is quicker than walking the sort order to find them. */
const FEW_MATCHES = 3000;
const MAX_RELATED = 200;

interface Clause {
  sql: string;
  values: SQLInputValue[];
}

/** What a filter asks of the search text, or of the row IDs. */
interface TextConditions {
  /** Every group must be met by at least one of its terms. */
  groups: string[][];
  /** For a list of numbers: the IDs of the studies that its text finds, as JSON. */
  listed?: string;
}

const quote = (term: string): string => `"${term.replaceAll('"', '""').replaceAll('\0', ' ')}"`;
const matchOf = (groups: string[][]): string =>
  groups.map((group) => `(${group.map(quote).join(' OR ')})`).join(' AND ');

function demandsOf({ db }: Catalog, { text, modalities, withoutDescriptions }: StudyFilter): TextConditions {
  const { words, list } = readSearch(text);
  const ofWords = words.map((word) => searchTermsOf(word, !withoutDescriptions));
  const ofModalities = modalities.length > 0 ? [modalities.map(modalityTerm)] : [];
  if (list.length === 0) return { groups: [...ofWords, ...ofModalities] };
  // Several numbers may as well be the parts of one ID, or the words of a description.
  const among = (column: string): string =>
    `SELECT id FROM studies WHERE ${column} COLLATE NOCASE IN (SELECT value FROM json_each(?1))`;
  const rows = db.all<{ id: number }>(
    `${among('PatientID')} UNION ${among('AccessionNumber')}
     UNION SELECT rowid FROM study_search WHERE study_search MATCH ?2`,
    JSON.stringify(list),
    matchOf(ofWords),
  );
  return { groups: ofModalities, listed: JSON.stringify(rows.map(({ id }) => id)) };
}

const foldKey = (text: string, keyword: Keyword): string =>
  holdsWords(keyword) ? loosened(text, keyword) : foldText(text);

function idRange({ from, to }: StudyFilter): [bigint, bigint] {
  const undated = firstIdAt('', '');
  const last = from
    ? firstIdAt(from, '000000') + IDS_PER_SECOND - 1
    : to
      ? undated - 1
      : Number.MAX_SAFE_INTEGER;
  // The text index narrows its search only by integer bounds, and a JavaScript number binds as a float.
  return [BigInt(to ? firstIdAt(to, '235959') : 0), BigInt(last)];
}

/** Narrows a clause to the studies that meet the filter's keys. No index serves these, so they are judged once. */
function narrowing(catalog: Catalog, { keys = {} }: StudyFilter): (clause: Clause) => Clause {
  if (Object.keys(keys).length === 0) return (clause) => clause;
  const rows = selectMatches<{ id: number }>(catalog, 'study', keys, ['studies.id AS id'], foldKey);
  const ids = JSON.stringify(rows.map(({ id }) => id));
  return ({ sql, values }) => ({
    sql: `${sql} AND +rowid IN (SELECT value FROM json_each(?))`,
    values: [...values, ids],
  });
}

/** Empty for a filter that takes any status and priority. `prefix` is `+` to keep the test off their indexes. */
function rankTest({ statuses = [], priorities = [] }: StudyFilter, prefix = ''): string {
  if (statuses.length + priorities.length === 0) return '';
  const statusRanks = (statuses.length > 0 ? statuses : ReadingStatus.options).map(statusRank);
  const priorityRanks = (priorities.length > 0 ? priorities : Priority.options).map(priorityRank);
  return `${prefix}status IN (${statusRanks.join()}) AND ${prefix}priority IN (${priorityRanks.join()})`;
}

function isFew({ db }: Catalog, { sql, values }: Clause): boolean {
  const counting = `SELECT count(*) AS count FROM (${sql} LIMIT ${FEW_MATCHES})`;
  return db.get<{ count: number }>(counting, ...values)!.count < FEW_MATCHES;
}

/** A short reading list is searched by its text. In a long one, the text's matches are checked for their ranks. */
function rankedIds(catalog: Catalog, filter: StudyFilter, groups: string[][]): Clause {
  const ranked = {
    sql: `SELECT rowid FROM studies INDEXED BY studies_by_reading WHERE ${rankTest(filter)} AND rowid BETWEEN ? AND ?`,
    values: idRange(filter),
  };
  if (groups.length === 0) return ranked;
  if (isFew(catalog, ranked)) {
    const test = rowTest(filter, { groups });
    return { sql: `${ranked.sql} AND ${test.sql}`, values: [...ranked.values, ...test.values] };
  }
  return {
    sql: `SELECT rowid FROM study_search WHERE study_search MATCH ? AND rowid BETWEEN ? AND ?
      AND EXISTS (SELECT 1 FROM studies WHERE id = study_search.rowid AND ${rankTest(filter, '+')})`,
    values: [matchOf(groups), ...idRange(filter)],
  };
}

function matchingIds(catalog: Catalog, filter: StudyFilter, demands: TextConditions): Clause {
  const { groups, listed } = demands;
  if (listed !== undefined) {
    const { sql, values } = rowTest(filter, { groups });
    return {
      sql: `SELECT rowid FROM studies WHERE rowid IN (SELECT value FROM json_each(?)) AND ${sql}`,
      values: [listed, ...values],
    };
  }
  if (rankTest(filter)) return rankedIds(catalog, filter, groups);
  if (groups.length === 0)
    return { sql: 'SELECT rowid FROM studies WHERE rowid BETWEEN ? AND ?', values: idRange(filter) };
  return {
    sql: 'SELECT rowid FROM study_search WHERE study_search MATCH ? AND rowid BETWEEN ? AND ?',
    values: [matchOf(groups), ...idRange(filter)],
  };
}

function rowTest(filter: StudyFilter, { groups, listed }: TextConditions): Clause {
  const tests = groups.map((group) => `(${group.map(() => 'instr(searchText, ?)').join(' OR ')})`);
  if (listed !== undefined) tests.push('+id IN (SELECT value FROM json_each(?))');
  return {
    sql: ['+id BETWEEN ? AND ?', rankTest(filter, '+'), ...tests].filter(Boolean).join(' AND '),
    values: [...idRange(filter), ...groups.flat(), ...(listed === undefined ? [] : [listed])],
  };
}

export function studyUidsFoundBy(catalog: Catalog, text: string): Set<string> {
  const filter = { source: LIBRARY, text, modalities: [] };
  const { sql, values } = matchingIds(catalog, filter, demandsOf(catalog, filter));
  const rows = catalog.db.all<{ uid: string }>(
    `SELECT StudyInstanceUID AS uid FROM studies WHERE id IN (${sql})`,
    ...values,
  );
  return new Set(rows.map(({ uid }) => uid));
}

export function searchStudies(catalog: Catalog, query: StudyQuery): StudyRecord[] {
  const { db } = catalog;
  const { sort, descending, limit, offset } = query;
  const narrow = narrowing(catalog, query);
  const demands = demandsOf(catalog, query);
  const ids = narrow(matchingIds(catalog, query, demands));
  if (sort === 'date') {
    const direction = descending ? 'ASC' : 'DESC';
    const page = `${ids.sql} ORDER BY rowid ${direction} LIMIT ? OFFSET ?`;
    return db.all(
      `SELECT * FROM studies WHERE id IN (${page}) ORDER BY id ${direction}`,
      ...ids.values,
      limit,
      offset,
    );
  }

  const direction = descending ? 'DESC' : 'ASC';
  const page = `ORDER BY ${sortExpressions[sort]} ${direction}, id ${direction} LIMIT ? OFFSET ?`;
  if (isFew(catalog, ids))
    return db.all(
      `SELECT * FROM studies NOT INDEXED WHERE id IN (${ids.sql}) ${page}`,
      ...ids.values,
      limit,
      offset,
    );
  const test = narrow(rowTest(query, demands));
  return db.all(
    `SELECT * FROM studies INDEXED BY studies_by_${sort} WHERE ${test.sql} ${page}`,
    ...test.values,
    limit,
    offset,
  );
}

export function countStudies(catalog: Catalog, filter: StudyFilter): number {
  const unfiltered =
    !filter.text &&
    filter.modalities.length === 0 &&
    !filter.from &&
    !filter.to &&
    !filter.keys &&
    !rankTest(filter);
  const { sql, values } = unfiltered
    ? { sql: 'SELECT 1 FROM studies', values: [] }
    : narrowing(catalog, filter)(matchingIds(catalog, filter, demandsOf(catalog, filter)));
  return catalog.db.get<{ count: number }>(`SELECT count(*) AS count FROM (${sql})`, ...values)!.count;
}

export function listModalities({ db }: Catalog): string[] {
  // Steps from one value to the next in the index, where DISTINCT would read every series.
  const sql = `
    WITH RECURSIVE found (code) AS (
      VALUES ('') UNION ALL
      SELECT (SELECT min(Modality) FROM series WHERE Modality > code) FROM found WHERE code IS NOT NULL LIMIT 65
    ) SELECT code FROM found WHERE code > '' AND length(code) <= 16`;
  return db.all<{ code: string }>(sql).map((row) => row.code);
}

export function relatedStudies(
  { db }: Catalog,
  study: StudyRecord,
): { study: StudyRecord; match: 'same' | 'possible' }[] {
  if (!study.PatientID) return [];
  return db
    .all<StudyRecord>(
      `SELECT * FROM studies WHERE (PatientID = ? OR (nameKey = ? AND PatientBirthDate = ? AND PatientBirthDate != ''))
       AND StudyInstanceUID != ? ORDER BY +id LIMIT ${MAX_RELATED}`,
      study.PatientID,
      nameKeyOf(study.PatientName),
      study.PatientBirthDate,
      study.StudyInstanceUID,
    )
    .flatMap((other) => {
      const match = comparePatients(study, other);
      return match === 'other' ? [] : [{ study: other, match }];
    });
}
