import type { Settings } from '#app/contract/settings';
import { PLACEHOLDER } from '#app/contract/studies';
import type { Catalog } from '#main/library/catalog';
import type { Level } from '#main/library/description';
import { headsOf } from '#main/library/key-matching';
import { purgedCount } from '#main/library/purged';
import { columnOf, levels, ownerOf, selectMatches, tables } from '#main/library/selection';
import { keysOf, type Item } from '#main/library/sequences';
import type { ServedLibrary } from '../service-context';
import { uniqueKeys } from './models';
import { patientCounts, type Query } from './read-query';

const ROWS_AT_ONCE = 500;

/** An ID alone does not tell one patient from another: discs from elsewhere reuse them. */
const patientOf = (table: string): string =>
  `json_array(${table}.PatientID, ${table}.IssuerOfPatientID, ${table}.nameKey, ${table}.PatientBirthDate)`;

function columnsFor(returned: readonly string[], level: Level): string[] {
  return headsOf(returned).flatMap((keyword) => {
    if (keyword in patientCounts) {
      const count = patientCounts[keyword as keyof typeof patientCounts];
      return `(SELECT CAST(${count} AS TEXT) FROM studies AS other
        WHERE other.PatientID = studies.PatientID AND ${patientOf('other')} = ${patientOf('studies')}) AS ${keyword}`;
    }
    const owner = ownerOf(keysOf(keyword)[0]!, level);
    return owner ? columnOf(keyword, owner) : [];
  });
}

/** The UIDs of the matches. A patient is represented by the newest matching study. */
function matchingUids(catalog: Catalog, query: Query, level: Level): string[] {
  const uids = levels.slice(0, levels.indexOf(level) + 1).map((one) => `${tables[one]}.${uniqueKeys[one]}`);
  // What lacks a UID of its own could never be retrieved.
  const addressable = uids.map((uid) => `${uid} NOT LIKE '${PLACEHOLDER}%'`).join(' AND ');
  const columns = [`iif(${addressable}, ${uids.at(-1)}, '') AS uid`];
  if (query.level === 'patient') columns.push(`${patientOf('studies')} AS patient`);
  const rows = selectMatches<{ uid: string; patient?: string }>(catalog, level, query.keys, columns).filter(
    ({ uid }) => uid,
  );
  if (query.level !== 'patient') return rows.map(({ uid }) => uid);
  return [...Map.groupBy(rows, ({ patient }) => patient).values()].map(([newest]) => newest!.uid);
}

/** A purged study counts what its archive has. It is offline if that can no longer be asked. */
function withAvailability(library: ServedLibrary, { nodes }: Settings, row: Item): Item {
  const uid = row.StudyInstanceUID as string;
  const away = purgedCount(library, uid);
  if (away === 0) return row;
  const { node, study } = library.state.copies.purged(uid)!;
  const here = library.catalog.study(uid)!;
  const series = Math.max(study.NumberOfStudyRelatedSeries, here.NumberOfStudyRelatedSeries);
  const told = {
    InstanceAvailability: nodes.known.some(({ id }) => id === node) ? 'NEARLINE' : 'OFFLINE',
    NumberOfStudyRelatedSeries: String(series),
    NumberOfStudyRelatedInstances: String(here.NumberOfStudyRelatedInstances + away),
  };
  return { ...row, ...told };
}

export interface Matches {
  count: number;
  /** Those from `start` up to `end`, a few at a time, so that a slow peer holds little memory and no lock. */
  rows(start?: number, end?: number): AsyncGenerator<Item[]>;
}

/** Fixes which the matches are, and their order. */
export async function matchesOf(library: ServedLibrary, query: Query, settings: Settings): Promise<Matches> {
  const level = query.level === 'patient' ? 'study' : query.level;
  const columns = [`${tables[level]}.id`, ...columnsFor(query.returned, level)];
  const mayBePurged = query.level === 'study' && library.state.copies.anyPurged();
  if (mayBePurged) columns.push('studies.StudyInstanceUID AS StudyInstanceUID');
  await library.ready;
  const all = matchingUids(library.catalog, query, level);
  const hidesPurged = mayBePurged && !settings.rules.answerPurged;
  const uids = hidesPurged ? all.filter((uid) => purgedCount(library, uid) === 0) : all;
  return {
    count: uids.length,
    async *rows(start, end) {
      const wanted = uids.slice(start, end);
      for (let at = 0; at < wanted.length; at += ROWS_AT_ONCE) {
        await library.ready;
        const keys = { [uniqueKeys[level]]: wanted.slice(at, at + ROWS_AT_ONCE).join('\\') };
        const rows = selectMatches<Item>(library.catalog, level, keys, columns);
        yield mayBePurged ? rows.map((row) => withAvailability(library, settings, row)) : rows;
      }
    },
  };
}
