import { useEffect, useState } from 'react';
import type { Events } from '#app/contract/events';
import { LIBRARY, type StudyFilter } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { transport, useRequest, type Trigger } from '../platform/transport';
import { wantedBy } from './filters';
import { useWorklist, type Search } from './store';

const STEP = 50;
const WINDOW = 200;
const MOST_SELECTED = 1000;

export interface Rows<Row = StudyRow> {
  /** Undefined for a row that is too far from the visible ones to be loaded. */
  at(index: number): Row | undefined;
  loaded: Row[];
  offset: number;
  total: number;
  /** The rows still answer an earlier search. */
  stale: boolean;
  error: string;
}

export const sourceChanged = (source: string): Trigger => [
  'studies.changed',
  (change: Events['studies.changed']) => change.source === source,
];

/** The time, a minute at a time, so that "Today" moves on at midnight. */
export function useNow(): Date {
  const [now, setNow] = useState(() => new Date());
  useEffect(() => {
    const timer = setInterval(() => setNow(new Date()), 60_000);
    return () => clearInterval(timer);
  }, []);
  return now;
}

/** Only the library's studies are filtered by status and priority. */
export function filterOf(source: string, search: Search, now: Date): StudyFilter {
  const { statuses, priorities } = search;
  return { source, ...wantedBy(search, now), ...(source === LIBRARY && { statuses, priorities }) };
}

export function useFilter(source: string): StudyFilter {
  const search = useWorklist((state) => state.search);
  return filterOf(source, search, useNow());
}

/** The head of the list, wherever it is scrolled to. Undefined until it answers the present search. */
export function useFirstRows(source: string, wanted: boolean): StudyRow[] | undefined {
  const { sort, descending } = useWorklist();
  const query = { ...useFilter(source), sort, descending, limit: MOST_SELECTED };
  return useRequest('studies.search', wanted ? query : null, [sourceChanged(source)]).data;
}

/** The rows from one index to another, in the present order. */
export async function readRows(filter: StudyFilter, from: number, to: number): Promise<StudyRow[]> {
  const { sort, descending } = useWorklist.getState();
  const rows: StudyRow[] = [];
  for (let offset = from; offset <= to; offset += MOST_SELECTED) {
    const limit = Math.min(MOST_SELECTED, to + 1 - offset);
    rows.push(...(await transport.request('studies.search', { ...filter, sort, descending, offset, limit })));
  }
  return rows;
}

/** The studies around the first visible row, kept up to date. The first rows never wait for the count. */
export function useRows(source: string, firstVisible: number): Rows {
  const { sort, descending } = useWorklist();
  const query = useFilter(source);
  const offset = Math.max(0, (Math.floor(firstVisible / STEP) - 1) * STEP);
  const page = useRequest('studies.search', { ...query, sort, descending, offset, limit: WINDOW }, [
    sourceChanged(source),
  ]);

  const key = JSON.stringify(query);
  const [last, setLast] = useState({ key: '', offset, rows: [] as StudyRow[] });
  if (page.data && page.data !== last.rows) setLast({ key, offset, rows: page.data });
  const { rows } = last;
  const isEnd = rows.length < WINDOW && (rows.length > 0 || last.offset === 0);
  const count = useRequest(
    'studies.count',
    last.key === key && !(isEnd && last.offset === 0) ? query : null,
    [sourceChanged(source)],
  );

  return {
    at: (index) => rows[index - last.offset],
    loaded: rows,
    offset: last.offset,
    total: isEnd ? last.offset + rows.length : (count.data ?? last.offset + rows.length),
    stale: last.key !== key,
    error: page.error,
  };
}
