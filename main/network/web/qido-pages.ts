import type { QueryLevel } from '#app/contract/nodes';
import type { Keyword } from '#app/dicom/dictionary';
import type { Matches, Match } from '#app/dicom/match';
import { isPlausibleUid } from '#app/dicom/uid';
import { pathOf } from '#main/dimse/identifier';
import type { Peer } from '#main/network/nodes/peer';
import { PeerError } from '../../dimse/peer-error';
import { hexOf, isJsonDataSet, textAt, textOf, type JsonDataSet } from './dicom-json';
import { hasStatus } from './failures';
import { addressIn, escapeValue, get, parseJson } from './http';
import { unexpectedType } from './media-type';
import { quirksOf } from './server-quirks';
import { readWhole } from './transport';

/** The most that Azure allows. */
const PAGE_SIZE = 200;
/** Stops the paging if a server's pages never end. */
const MAX_ROWS = 1_000_000;
/** How many rows are read to check here what the server cannot. */
const MAX_SIFTED_ROWS = 2000;
const ACCEPT = 'application/dicom+json, application/json';
/** These belong to C-FIND, and are no attributes of a match. */
export const NOT_SENT = ['QueryRetrieveLevel', 'SpecificCharacterSet'];

export interface WebQuery {
  level: QueryLevel;
  keys: Record<string, string>;
  /** The most matches wanted. 0 asks for all. */
  limit?: number | undefined;
  signal: AbortSignal;
}

export interface Search extends WebQuery {
  fuzzy?: boolean;
  /** Judges each row, for a search that asks for more than is wanted. */
  fits?: (match: Match) => boolean;
  /** The keys that the server was not told of. It may then answer with all that it has. */
  sifted?: readonly string[];
}

/** QIDO-RS has no patient level, so patients are gathered from their studies. */
const levels: Record<QueryLevel, { resource: string; unique: Keyword }> = {
  patient: { resource: 'studies', unique: 'StudyInstanceUID' },
  study: { resource: 'studies', unique: 'StudyInstanceUID' },
  series: { resource: 'series', unique: 'SeriesInstanceUID' },
  instance: { resource: 'instances', unique: 'SOPInstanceUID' },
};

/** PS3.18 10.6.1. `scope` holds the keys that went into the path. */
export function planSearch({ level, keys, fuzzy }: Search): {
  path: string[];
  parameters: string[];
  scope: Match;
} {
  const { StudyInstanceUID: study = '', SeriesInstanceUID: series = '' } = keys;
  const scope: Match = {};
  const path: string[] = [];
  if ((level === 'series' || level === 'instance') && isPlausibleUid(study)) {
    path.push('studies', (scope.StudyInstanceUID = study));
    if (level === 'instance' && isPlausibleUid(series))
      path.push('series', (scope.SeriesInstanceUID = series));
  }
  const sent = Object.entries(keys).filter(([key]) => !(key in scope) && !NOT_SENT.includes(key));
  const fields = new Set(sent.map(([key]) => hexOf(pathOf(key)[0]!)));
  const parameters = sent
    .filter(([, value]) => value !== '' && value !== '*')
    .map(([key, value]) => `${key}=${escapeValue(value.replaceAll('\\', ','))}`);
  if (fuzzy) parameters.push('fuzzymatching=true');
  if (fields.size > 0) parameters.push(`includefield=${[...fields].join(',')}`);
  return { path: [...path, levels[level].resource], parameters, scope };
}

export async function readPage(
  peer: Peer,
  url: URL,
  signal: AbortSignal,
): Promise<{ rows: JsonDataSet[]; more: boolean }> {
  await using answer = await get(peer, { url, accept: ACCEPT, signal });
  const bytes = await readWhole(answer.body);
  const empty = bytes.length === 0 && (answer.status === 204 || answer.type.essence !== 'text/html');
  const rows = empty ? [] : parseJson(bytes);
  if (Array.isArray(rows) && rows.every(isJsonDataSet))
    return { rows, more: /additional results|exceeded the maximum/i.test(answer.headers.warning ?? '') };
  throw answer.type.essence.includes('json')
    ? new PeerError('Its answer is not a list of matches in DICOM JSON.', false)
    : unexpectedType(answer.type, 'DICOM JSON');
}

/** A server refuses too large a page as it does a bad key, so a page of one tells them apart. */
async function readLargestPage(
  peer: Peer,
  read: (size: number) => ReturnType<typeof readPage>,
  wanted: number,
): Promise<Awaited<ReturnType<typeof readPage>> & { size: number }> {
  const quirks = quirksOf(peer.node);
  const first = Math.min(wanted, quirks.pageSize ?? PAGE_SIZE);
  for (let size = first; ; size = Math.ceil(size / 2)) {
    try {
      const page = await read(size);
      if (size < first) quirks.pageSize = size;
      return { ...page, size };
    } catch (error) {
      if (size === 1 || !hasStatus(error, 400, 413)) throw error;
      if (size === first) await read(1);
    }
  }
}

/** Servers shorten pages without saying so, so this asks on until a page brings nothing new. */
export async function search(peer: Peer, query: Search): Promise<Matches> {
  const { level, keys, signal, fits, sifted = [] } = query;
  const limit = query.limit || Infinity;
  const { path, parameters, scope } = planSearch(query);
  const paths = Object.keys(keys).map((key) => [key, pathOf(key)] as const);
  const seen = new Set<string>();
  const found = new Map<string, Match>();
  const result = (incomplete: string): Matches => ({
    matches: [...found.values()].slice(0, limit),
    incomplete,
  });

  for (let offset = 0, promised = false; offset < MAX_ROWS;) {
    // One match past the limit shows whether there are more.
    const wanted = level === 'patient' || fits ? Infinity : limit + 1 - found.size;
    const read = (size: number): ReturnType<typeof readPage> => {
      const paging = [`limit=${size}`, ...(offset ? [`offset=${offset}`] : [])];
      return readPage(peer, addressIn(peer.node.url, path, [...parameters, ...paging]), signal);
    };
    let page: Awaited<ReturnType<typeof readLargestPage>>;
    try {
      page = await readLargestPage(peer, read, wanted);
    } catch (error) {
      if (signal.aborted) return result('The search was cancelled.');
      if (offset === 0 || !(error instanceof PeerError)) throw error;
      // Some servers refuse an offset past the end.
      const pastEnd = !promised && hasStatus(error, 400, 404, 416);
      return result(pastEnd ? '' : `The search broke off. ${error.message}`);
    }

    const before = seen.size;
    for (const row of page.rows) {
      const id = textOf(row, levels[level].unique) || JSON.stringify(row);
      const match = Object.fromEntries(
        paths.map(([key, steps]) => [key, textAt(row, steps) || (scope[key] ?? '')]),
      );
      const patient = (['PatientID', 'IssuerOfPatientID', 'PatientName', 'PatientBirthDate'] as const).map(
        (key) => textOf(row, key),
      );
      seen.add(id);
      if (!fits || fits(match)) found.set(level === 'patient' ? JSON.stringify(patient) : id, match);
    }
    if (found.size > limit) return result(`There are more than ${limit} matches. Narrow the search.`);
    if (seen.size === before) {
      const stuck = page.more || (promised && page.rows.length > 0);
      return result(
        stuck ? 'It has more matches, but does not give them page by page. Narrow the search.' : '',
      );
    }
    offset += page.rows.length;
    promised = page.more || page.rows.length === page.size;
    if (sifted.length > 0 && offset > MAX_SIFTED_ROWS)
      return result(
        `It cannot match ${sifted.join(' or ')} in that way, so only its first ${offset} answers were checked. Give the whole value, or narrow the search by name or date.`,
      );
  }
  return result(`The search was stopped after ${MAX_ROWS} matches.`);
}
