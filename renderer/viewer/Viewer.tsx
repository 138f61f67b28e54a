import './viewer.css';
import { memo, useEffect, useRef, type DragEvent, type ReactElement } from 'react';
import { LIBRARY, type RelatedStudy } from '#app/contract/studies';
import { Button } from '../components/Button';
import { closeTab, type Tab } from '../navigation';
import { useRequest } from '../transport';
import { DoubtBanner, ImportBanner, ShortfallBanners } from './Banners';
import { frames } from './frames';
import { STACK_DRAG_TYPE } from './SeriesList';
import { SeriesPanel } from './SeriesPanel';
import { putStudy, showStack, tabState, useViewer } from './store';
import type { ViewerStudy } from './study';
import { Toolbar } from './Toolbar';
import { useStudyFeed } from './use-study';
import { Viewport } from './Viewport';

/** Shows the series that the worklist asked for, once for each asking. */
function useWantedSeries({ id, wanted }: Tab, own: ViewerStudy | undefined): void {
  const served = useRef<Tab['wanted']>(undefined);
  useEffect(() => {
    const stack = own?.stacks.find(({ series }) => series.uid === wanted?.seriesUid);
    if (!own || !stack || served.current === wanted) return;
    served.current = wanted;
    showStack(id, own.row.uid, stack);
  }, [id, wanted, own]);
}

/** The patient's other studies. One on show that stops being among them gives way to the tab's own. */
function useRelated({ id, study }: Tab, shownUid: string | undefined): RelatedStudy[] {
  const { data } = useRequest('studies.related', study, ['studies.changed']);
  useEffect(() => {
    if (data && shownUid && shownUid !== study.uid && !data.some((each) => each.study.uid === shownUid))
      putStudy(id, study.uid, shownUid, null);
  }, [id, study.uid, shownUid, data]);
  return data ?? [];
}

function takeDroppedStack(tabId: string, event: DragEvent): void {
  const id = event.dataTransfer.getData(STACK_DRAG_TYPE);
  for (const { row, stacks } of Object.values(tabState(tabId).studies))
    for (const stack of stacks) if (stack.id === id) showStack(tabId, row.uid, stack);
}

export const Viewer = memo(function Viewer({
  tab,
  shown,
}: {
  tab: Tab;
  shown: boolean;
}): ReactElement | false {
  const { data, error, refresh } = useStudyFeed(tab, tab.study);
  const studies = useViewer((state) => tabState(tab.id, state).studies);
  const shownUid = useViewer((state) => tabState(tab.id, state).view?.studyUid);
  const filled = useViewer((state) => state.filled) && shownUid !== undefined;
  const own = studies[tab.study.uid];
  const related = useRelated(tab, shownUid);
  useWantedSeries(tab, own);
  useEffect(() => () => frames.release(tab.id), [tab.id]);

  if (!own)
    return (
      (data === null || error !== '') && (
        <div className="viewer-message" role="alert">
          <h2>{error ? 'This study cannot be opened' : 'This study is no longer here'}</h2>
          <p className="muted">
            {error || 'It was deleted or moved. A deleted study can be restored from the bin.'}
          </p>
          {error ? (
            <Button onClick={refresh}>Try again</Button>
          ) : (
            <Button onClick={() => closeTab(tab.id)}>Close the tab</Button>
          )}
        </div>
      )
    );

  const other = related.find(({ study }) => study.uid === shownUid);
  const otherStudy = other && studies[other.study.uid];
  return (
    <div className="viewer">
      <SeriesPanel tab={tab} own={own} related={related} hidden={filled} />
      <div
        className="viewer-main"
        onDragOver={(event) => event.dataTransfer.types.includes(STACK_DRAG_TYPE) && event.preventDefault()}
        onDrop={(event) => takeDroppedStack(tab.id, event)}
      >
        {!filled && <Toolbar tabId={tab.id} own={own.row} />}
        {own.row.source !== LIBRARY && <ImportBanner row={own.row} />}
        {shown && <ShortfallBanners study={own} own={own.row} />}
        {shown && otherStudy && <ShortfallBanners study={otherStudy} own={own.row} />}
        {other?.match === 'possible' && <DoubtBanner related={other} />}
        {shownUid ? (
          shown && <Viewport tabId={tab.id} own={own.row} />
        ) : (
          <div className="viewer-message">
            <h2>This study has no images</h2>
            <p className="muted">Its other objects are listed on the left.</p>
          </div>
        )}
      </div>
    </div>
  );
});
