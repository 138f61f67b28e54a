import './worklist.css';
import { useEffect, useLayoutEffect, useRef, useState, type ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { count } from '../platform/count';
import { askAhead, useRequest } from '../platform/transport';
import { Banner } from '../ui/components/Banner';
import { Button } from '../ui/components/Button';
import { Each } from '../ui/components/Each';
import { openStudy, useScreenShown } from '../ui/navigation';
import { AccessOffer } from '../ui/settings/AccessOffer';
import { useSources } from '../ui/sources';
import { ListBar } from './ListBar';
import { RowTable } from './RowTable';
import { SearchBar } from './SearchBar';
import { SourceBar } from './SourceBar';
import { StudyPanel } from './StudyPanel';
import { Welcome } from './Welcome';
import { actionsFor, deleteStudies } from './actions';
import { useShownColumns } from './chosen-columns';
import { worklistExtensions } from './extensions';
import { changeSearch, isFiltering, NO_SEARCH, useSearchedNodes, useWorklist } from './store';
import { useRows } from './use-rows';
import { useSelection } from './use-selection';

function Studies({ source }: { source: string }): ReactElement {
  const [firstVisible, setFirstVisible] = useState(0);
  const rows = useRows(source, firstVisible);
  const columns = useShownColumns(source);
  const filtering = useWorklist(({ search }) => isFiltering(search));
  const { selected, currentUid, onSelect, onSelectAll, onDeselect } = useSelection(source, rows);

  const table = useRef<HTMLDivElement>(null);
  const [leaving, setLeaving] = useState(false);
  // The selection must be rendered by the time that the table, which now has the focus, gets a key.
  useLayoutEffect(() => {
    if (!leaving || rows.stale) return;
    setLeaving(false);
    const first = rows.at(0);
    if (!first) return;
    onSelect(first);
    table.current?.focus({ preventScroll: true });
  }, [leaving, rows, onSelect]);

  const matching = rows.total === 1 ? ' matches' : ' match';
  const shown = useScreenShown('worklist');
  const hasSelection = selected.length > 0;
  useEffect(() => {
    if (shown && hasSelection && document.activeElement === document.body)
      table.current?.focus({ preventScroll: true });
  }, [shown, hasSelection]);

  return (
    <>
      <SearchBar source={source} onLeave={() => setLeaving(true)} />
      <ListBar source={source} count={count(rows.total, 'study', 'studies') + (filtering ? matching : '')} />
      {rows.error && <Banner tone="error">The studies could not be listed. {rows.error}</Banner>}
      <RowTable
        ref={table}
        columns={columns}
        actions={() => actionsFor(selected)}
        attributesOf={(row) => ({
          className: row.read || row.status === 'final' ? 'study-row read' : 'study-row',
        })}
        onOpen={(row) => openStudy(row)}
        onKey={({ key, repeat }) => {
          const deleting = key === 'Delete' && source === LIBRARY && hasSelection && !repeat;
          if (deleting) void deleteStudies(selected);
          return deleting;
        }}
        rows={rows}
        selected={selected}
        currentUid={currentUid}
        onSelect={(row, how) => {
          if (source === LIBRARY && !how?.shiftKey && !how?.ctrlKey && !how?.metaKey) askAhead(row);
          onSelect(row, how);
        }}
        onSelectAll={onSelectAll}
        onDeselect={onDeselect}
        onScroll={setFirstVisible}
      >
        <div className="placeholder">
          <p>No study matches.</p>
          {filtering && <Button onClick={() => changeSearch(NO_SEARCH)}>Clear the search</Button>}
        </div>
      </RowTable>
      <StudyPanel selected={selected} />
    </>
  );
}

export function Worklist(): ReactElement {
  const source = useSources((state) => state.current);
  const status = useRequest('station.status', {}, ['station.changed']);
  const nodes = useSearchedNodes();
  const [RemoteList] = worklistExtensions.remoteLists;
  const welcome = source === LIBRARY && status.data?.empty;
  return (
    <>
      <AccessOffer />
      <SourceBar />
      {source === LIBRARY && nodes.length > 0 && RemoteList ? (
        <RemoteList nodes={nodes} />
      ) : welcome ? (
        <Welcome status={status.data!} />
      ) : (
        !status.loading && <Studies key={source} source={source} />
      )}
      <Each of={worklistExtensions.footers} props={{}} />
    </>
  );
}
