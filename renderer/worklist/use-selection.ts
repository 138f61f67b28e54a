import { useCallback, useLayoutEffect, useMemo, useState } from 'react';
import type { StudyRow } from '#app/contract/studies';
import { toast } from '../components/toast';
import { deselect, NO_SELECTION, select, selectAll, type Modifiers } from './selection';
import { useFirstRows, type Rows } from './use-rows';

interface Selecting {
  selected: StudyRow[];
  currentUid: string | undefined;
  onSelect(row: StudyRow, keys?: Modifiers): void;
  onSelectAll(): void;
  onDeselect(): void;
}

/** The selection in a list that is loaded only in part. Only studies in the list count, so no other is ever deleted. */
export function useSelection(source: string, { loaded, total, stale }: Rows): Selecting {
  const [selection, setSelection] = useState(NO_SELECTION);
  const [wantsAll, setWantsAll] = useState(false);
  const isPartial = loaded.length < total;
  const chosen = useMemo(() => new Set(selection.uids), [selection]);
  const reachesOut = chosen.size > 1 || (chosen.size === 1 && !loaded.some(({ uid }) => chosen.has(uid)));
  const head = useFirstRows(source, isPartial && (wantsAll || reachesOut));
  const known = useMemo(
    () => (head ? [...new Map([...head, ...loaded].map((row) => [row.uid, row])).values()] : loaded),
    [head, loaded],
  );

  const all = stale ? undefined : isPartial ? head : loaded;
  useLayoutEffect(() => {
    if (!wantsAll || !all) return;
    setWantsAll(false);
    setSelection((last) => selectAll(last, all));
    if (all.length < total)
      toast(`Only the first ${all.length.toLocaleString()} studies are selected.`, { tone: 'warning' });
  }, [wantsAll, all, total]);

  // A range must not span rows that are not loaded.
  const run = head?.some(({ uid }) => uid === loaded[0]?.uid) ? known : loaded;
  const onSelect = useCallback(
    (row: StudyRow, keys?: Modifiers) => {
      setWantsAll(false);
      setSelection((last) => select(last, run, row.uid, keys));
    },
    [run],
  );
  return {
    // While the whole list is awaited, a command must not act on what was selected before.
    selected: wantsAll ? [] : known.filter(({ uid }) => chosen.has(uid)),
    currentUid: selection.current,
    onSelect,
    onSelectAll: () => setWantsAll(true),
    onDeselect: () => {
      setWantsAll(false);
      setSelection(deselect);
    },
  };
}
