import type { Match, Matches, QueryLevel } from '#app/contract/nodes';
import type { Keyword } from '#app/dicom/dictionary';
import { matchesName, matchesWildcard } from '#app/dicom/matching';
import { isPlausibleUid } from '#app/dicom/uid';
import { pathOf } from '#main/dimse/identifier';
import { PeerError, type Peer } from '#main/nodes/peer';
import { hexOf, isJsonDataSet, textAt, textOf, type JsonDataSet } from './dicom-json';
import { HttpError } from './failures';
import { addressIn, escapeValue, get, parseJson, readWhole } from './http';
import { unexpectedType } from './media-type';

const PAGE_SIZE = 500;
/** Ends the paging of a server that never runs out. */
const MAX_ROWS = 1_000_000;
const ACCEPT = 'application/dicom+json, application/json';
/** These belong to C-FIND, and are no attributes of a match. */
const NOT_SENT = ['QueryRetrieveLevel', 'SpecificCharacterSet'];

export interface WebQuery {
  level: QueryLevel;
  keys: Record<string, string>;
  /** The most matches wanted. 0 asks for all. */
  limit?: number | undefined;
  signal: AbortSignal;
}

/** QIDO-RS has no patient level, so patients are gathered from their studies. */
const levels: Record<QueryLevel, { resource: string; unique: Keyword }> = {
  patient: { resource: 'studies', unique: 'StudyInstanceUID' },
  study: { resource: 'studies', unique: 'StudyInstanceUID' },
  series: { resource: 'series', unique: 'SeriesInstanceUID' },
  instance: { resource: 'instances', unique: 'SOPInstanceUID' },
};

/** PS3.18 10.6.1. `scope` holds the keys that went into the path. */
function planSearch({ level, keys }: WebQuery): { path: string[]; parameters: string[]; scope: Match } {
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
  if (fields.size > 0) parameters.push(`includefield=${[...fields].join(',')}`);
  return { path: [...path, levels[level].resource], parameters, scope };
}

async function readPage(
  peer: Peer,
  url: URL,
  signal: AbortSignal,
): Promise<{ rows: JsonDataSet[]; more: boolean }> {
  await using answer = await get(peer, { url, accept: ACCEPT, signal });
  const bytes = await readWhole(answer.body);
  const empty = bytes.length === 0 && (answer.status === 204 || answer.type.essence !== 'text/html');
  const rows = empty ? [] : parseJson(bytes);
  if (Array.isArray(rows) && rows.every(isJsonDataSet))
    return { rows, more: /additional results|exceeded the maximum/i.test(answer.warning) };
  throw answer.type.essence.includes('json')
    ? new PeerError('Its answer is not a list of matches in DICOM JSON.', false)
    : unexpectedType(answer.type, 'DICOM JSON');
}

/** Servers shorten pages without saying so, so this asks on until a page brings nothing new. */
async function search(peer: Peer, query: WebQuery, fits?: (match: Match) => boolean): Promise<Matches> {
  const { level, keys, signal } = query;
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
    const size = level === 'patient' || fits ? PAGE_SIZE : Math.min(PAGE_SIZE, limit + 1 - found.size);
    const url = addressIn(peer.node.url, path, [
      ...parameters,
      `limit=${size}`,
      ...(offset ? [`offset=${offset}`] : []),
    ]);
    let page: Awaited<ReturnType<typeof readPage>>;
    try {
      page = await readPage(peer, url, signal);
    } catch (error) {
      if (signal.aborted) return result('The search was cancelled.');
      if (offset === 0 || !(error instanceof PeerError)) throw error;
      // Some servers refuse an offset past the end.
      const pastEnd = !promised && error instanceof HttpError && [400, 404, 416].includes(error.status);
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
    promised = page.more || page.rows.length === size;
  }
  return result(`The search was stopped after ${MAX_ROWS} matches.`);
}

/** Debian's Orthanc 1.10 is one that does not, and so fails on a limit of `%31`, which is an escaped 1. */
async function undoesEscapes(peer: Peer, query: WebQuery): Promise<boolean> {
  const { path, parameters } = planSearch(query);
  return readPage(peer, addressIn(peer.node.url, path, [...parameters, 'limit=%31']), query.signal).then(
    () => true,
    (error: unknown) => !(error instanceof HttpError && [400, 500].includes(error.status)),
  );
}

/** Searches by QIDO-RS. When the signal is set, it returns what it has. */
export async function findOnWeb(peer: Peer, query: WebQuery): Promise<Matches> {
  const answer = await search(peer, query);
  const escaped = Object.entries(query.keys).filter(
    ([key, value]) => !NOT_SENT.includes(key) && escapeValue(value.replaceAll('\\', ',')).includes('%'),
  );
  if (answer.matches.length > 0 || answer.incomplete || escaped.length === 0) return answer;
  if (await undoesEscapes(peer, query)) return answer;

  // Such a server finds no name with a caret, a space or an accent, so it gets wildcards and is checked here.
  const widened = escaped.map(([key, value]) => [key, value.replace(/[^\w.\\-]+/g, '*')] as const);
  const fits = (match: Match): boolean =>
    escaped.every(([key, value]) =>
      value.split('\\').some((pattern) => {
        const text = match[key] ?? '';
        return key.endsWith('Name') ? matchesName(pattern, text) : matchesWildcard(pattern, text);
      }),
    );
  return search(peer, { ...query, keys: { ...query.keys, ...Object.fromEntries(widened) } }, fits);
}
