import { useCallback, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { useRequest } from '../platform/transport';
import { attempt, toast } from '../ui/components/toast';
import { deselect, NO_SELECTION, select, selectAll, type Modifiers } from './selection';
import { readRows, sourceChanged, useFilter, useFirstRows, type Rows } from './use-rows';

/** How far the ends of a range may have moved, as studies came and went. */
const RANGE_MARGIN = 200;
const NO_ROWS: StudyRow[] = [];

interface Selecting {
  selected: StudyRow[];
  currentUid: string | undefined;
  onSelect(row: StudyRow, keys?: Modifiers): void;
  onSelectAll(): void;
  onDeselect(): void;
}

/** A row that is in both lists is taken from the second. */
const joined = (first: readonly StudyRow[], second: readonly StudyRow[]): StudyRow[] => [
  ...new Map([...first, ...second].map((row) => [row.uid, row])).values(),
];

/** The selection in a list that is loaded only in part. Only studies in the list count, so no other is ever deleted. */
export function useSelection(source: string, { loaded, offset, total, stale }: Rows): Selecting {
  const [selection, setSelection] = useState(NO_SELECTION);
  const [wantsAll, setWantsAll] = useState(false);
  const isPartial = loaded.length < total;
  const chosen = useMemo(() => new Set(selection.uids), [selection]);
  const reachesOut = chosen.size > 1 || (chosen.size === 1 && !loaded.some(({ uid }) => chosen.has(uid)));
  const head = useFirstRows(source, isPartial && (wantsAll || reachesOut));
  const known = useMemo(() => (head ? joined(head, loaded) : loaded), [head, loaded]);

  // Selected rows are remembered, since they stay selected when they are no longer loaded.
  const filter = useFilter(source);
  const search = JSON.stringify(filter);
  const [memory, setMemory] = useState({ search, rows: NO_ROWS });
  const remembered = memory.search === search ? memory.rows : NO_ROWS;
  const seen = useMemo(
    () => joined(remembered, known).filter(({ uid }) => chosen.has(uid)),
    [remembered, known, chosen],
  );
  if (!stale && (seen.length !== remembered.length || seen.some((row, i) => row !== remembered[i])))
    setMemory({ search, rows: seen });

  const near = known.filter(({ uid }) => chosen.has(uid));
  const nearUids = new Set(near.map(({ uid }) => uid));
  const knowsAll = !isPartial || (head !== undefined && head.length >= total);
  const far = knowsAll ? NO_ROWS : seen.filter(({ uid }) => !nearUids.has(uid));
  const farNow = useRequest(
    'studies.local',
    source === LIBRARY && far.length > 0 ? { uids: far.map(({ uid }) => uid) } : null,
    [sourceChanged(source)],
  ).data;
  // What an earlier search selected may lie anywhere in this list, and must not show as selected but be left out.
  if (!stale && head && !knowsAll && seen.length < chosen.size)
    setSelection({ ...selection, uids: seen.map(({ uid }) => uid) });

  const all = stale ? undefined : isPartial ? head : loaded;
  useLayoutEffect(() => {
    if (!wantsAll || !all) return;
    setWantsAll(false);
    setSelection((last) => selectAll(last, all));
    if (all.length < total)
      toast(`Only the first ${all.length.toLocaleString()} studies are selected.`, { tone: 'warning' });
  }, [wantsAll, all, total]);

  const anchorIndex = useRef(0);
  const { anchor } = selection;
  const onSelect = useCallback(
    (row: StudyRow, keys?: Modifiers) => {
      setWantsAll(false);
      const index = offset + loaded.findIndex(({ uid }) => uid === row.uid);
      if (!keys?.shiftKey || anchor === undefined) anchorIndex.current = index;
      if (!keys?.shiftKey || !isPartial || anchor === undefined || loaded.some(({ uid }) => uid === anchor))
        return setSelection((last) => select(last, loaded, row.uid, keys));

      // Until the rows between the ends are read, nothing is selected for a command to act on.
      const waiting = { uids: [], current: row.uid, anchor };
      setSelection(waiting);
      const from = Math.max(0, Math.min(index, anchorIndex.current) - RANGE_MARGIN);
      const to = Math.max(index, anchorIndex.current) + RANGE_MARGIN;
      void attempt('Could not select the studies', async () => {
        const rows = await readRows(JSON.parse(search) as typeof filter, from, to);
        setMemory((last) => ({ search, rows: joined(last.search === search ? last.rows : NO_ROWS, rows) }));
        setSelection((last) => (last === waiting ? select(last, rows, row.uid, keys) : last));
      });
    },
    [loaded, offset, isPartial, anchor, search],
  );
  return {
    // While the whole list is awaited, a command must not act on what was selected before.
    selected: wantsAll ? [] : [...near, ...(far.length > 0 ? (farNow ?? far) : far)],
    currentUid: selection.current,
    onSelect,
    onSelectAll: () => setWantsAll(true),
    onDeselect: () => {
      setWantsAll(false);
      setSelection(deselect);
    },
  };
}
