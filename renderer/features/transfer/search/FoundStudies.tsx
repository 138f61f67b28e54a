import './found.css';
import { RefreshCw } from 'lucide-react';
import {
  useCallback,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
} from 'react';
import type { Node } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import type { Match } from '#app/dicom/match';
import { count } from '../../../platform/count';
import { IconButton } from '../../../ui/components/Button';
import { useScreenShown } from '../../../ui/navigation';
import { useNodes } from '../../../ui/nodes';
import { RowTable } from '../../../worklist/RowTable';
import { SearchBar } from '../../../worklist/SearchBar';
import { wantedBy } from '../../../worklist/filters';
import { deselect, NO_SELECTION, select, selectAll, type Modifiers } from '../../../worklist/selection';
import { useWorklist } from '../../../worklist/store';
import { useNow } from '../../../worklist/use-rows';
import { FoundPanel } from './FoundPanel';
import { SearchWarnings } from './SearchWarnings';
import { actionsForItems, openItem } from './actions';
import { foundColumns } from './columns';
import type { Item } from './items';
import { useFound } from './use-found';
import type { TreeItem } from './use-tree';

const COMMON_MODALITIES = ['CR', 'CT', 'DX', 'MG', 'MR', 'NM', 'PT', 'US', 'XA'];
/** Nodes are not asked at every letter. */
const TYPING_PAUSE_MS = 600;

function useSettledText(typed: string, blank = ''): [text: string, settle: () => void] {
  const [text, setText] = useState(typed);
  useEffect(() => {
    const timer = setTimeout(() => setText(typed), typed === blank ? 0 : TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed, blank]);
  return [text, () => setText(typed)];
}

/** The worklist while nodes are among its sources. */
export function FoundStudies({ nodes }: { nodes: Node[] }): ReactElement {
  const search = useWorklist((state) => state.search);
  const [text, settle] = useSettledText(search.text);
  const typedKeys = JSON.stringify(search.keys ?? {});
  const [keys] = useSettledText(typedKeys, '{}');
  const titles = useNodes((state) => state.documentTitles);
  const [code, setCode] = useState('');
  const title = titles.find(({ scheme, value }) => `${scheme} ${value}` === code);
  const [round, setRound] = useState(0);
  const found = useFound(
    nodes,
    wantedBy({ ...search, text, keys: JSON.parse(keys) as Match }, useNow()),
    title,
    round,
  );
  const { items } = found;
  const stale = found.searching || text !== search.text || keys !== typedKeys;

  const [selection, setSelection] = useState(NO_SELECTION);
  const chosen = new Set(selection.uids);
  const selected = items.filter(({ uid }) => chosen.has(uid));
  const onSelect = useCallback(
    (item: Item, keys?: Modifiers) => setSelection((last) => select(last, items, item.uid, keys)),
    [items],
  );

  const table = useRef<HTMLDivElement>(null);
  const [leavingWith, setLeavingWith] = useState<string>();
  useLayoutEffect(() => {
    if (leavingWith === undefined || (leavingWith === search.text && stale && !items[0])) return;
    setLeavingWith(undefined);
    if (!items[0] || leavingWith !== search.text) return;
    onSelect(items[0]);
    table.current?.focus({ preventScroll: true });
  }, [leavingWith, search.text, stale, items, onSelect]);
  const returned = useScreenShown('worklist') && selected.length > 0;
  useEffect(() => {
    if (returned && document.activeElement === document.body) table.current?.focus({ preventScroll: true });
  }, [returned]);

  const onKey = ({ key }: KeyboardEvent): boolean => {
    const item = items.find(({ uid }) => uid === selection.current);
    if (!item || (key !== 'ArrowRight' && key !== 'ArrowLeft')) return false;
    const parent = items.findLast(({ uid }) => item.uid.startsWith(`${uid} `));
    if (item.open === (key === 'ArrowLeft')) item.toggle?.();
    else if (key === 'ArrowLeft' && parent) onSelect(parent);
    return true;
  };
  const leave = (): void => {
    settle();
    setLeavingWith(search.text);
  };
  const awaited = nodes.filter(({ id }) => found.byNode[id]?.searching).map(({ alias }) => alias);
  const failed = nodes.some(({ id }) => found.byNode[id]?.error);
  return (
    <>
      <SearchBar source={LIBRARY} modalities={COMMON_MODALITIES} onLeave={leave}>
        <select
          className="document-title"
          aria-label="Document title"
          value={title ? code : ''}
          onChange={(event) => setCode(event.target.value)}
        >
          <option value="">All studies</option>
          <optgroup label="With a document titled">
            {titles.map(({ scheme, value, meaning }, i) => (
              <option key={i} value={`${scheme} ${value}`}>
                {meaning}
              </option>
            ))}
          </optgroup>
        </select>
        <IconButton icon={RefreshCw} label="Search again" onClick={() => setRound(round + 1)} />
      </SearchBar>
      <RowTable<TreeItem>
        ref={table}
        tree
        columns={foundColumns}
        rows={{
          at: (index) => items[index],
          loaded: items,
          offset: 0,
          total: items.length,
          stale,
          error: '',
        }}
        selected={selected}
        currentUid={selection.current}
        actions={() => actionsForItems(selected)}
        attributesOf={({ level, depth, open, found: { study } }) => ({
          className: level === 'study' && !study.read ? 'study-row' : 'study-row read',
          'aria-level': depth,
          'aria-expanded': open,
        })}
        onSelect={onSelect}
        onSelectAll={() =>
          setSelection(
            selectAll(
              selection,
              items.filter(({ level }) => level === 'study'),
            ),
          )
        }
        onDeselect={() => setSelection(deselect)}
        onOpen={({ uid }) => items.filter((item) => item.uid === uid).forEach((item) => void openItem(item))}
        onKey={onKey}
      >
        <p className="placeholder">
          {failed ? 'Nothing was found where the search worked.' : 'No study matches.'}
        </p>
      </RowTable>
      <SearchWarnings nodes={nodes} found={found} />
      <p className="study-count" role="status">
        {count(found.studyCount, 'study', 'studies')}
        {awaited.length > 0 && (
          <>
            {' '}
            · Searching {awaited.join(', ')}…{' '}
            <button type="button" onClick={found.cancel}>
              Stop searching
            </button>
          </>
        )}
      </p>
      <FoundPanel selected={selected} />
    </>
  );
}
