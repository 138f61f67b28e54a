import './viewer.css';
import './toolbar.css';
import './panels.css';
import './viewport.css';
import './corners.css';
import './monitor.css';
import { memo, useEffect, useLayoutEffect, useRef, type ReactElement } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { viewportsIn } from '#app/view/grid';
import { listedStacks } from '#app/view/second-axis';
import type { ViewerStudy } from '#app/view/study';
import type { RelatedStudy, StudyRow } from '#app/view/study-row';
import { frames } from '../pixels/frames';
import { useRequest } from '../platform/transport';
import { Button } from '../ui/components/Button';
import { Each } from '../ui/components/Each';
import { closeTab, type Tab } from '../ui/navigation';
import { DoubtBanner, OtherPatientBanner, ShortfallBanners } from './Banners';
import { viewerExtensions } from './extensions';
import { SeriesPanel } from './SeriesPanel';
import { SidePanel } from './SidePanel';
import { showDocument, showImage, showStack } from './showing';
import { activeId, putStudy, studyUidsOf, tabState, useViewer } from './store';
import { Toolbar } from './Toolbar';
import { useHanging } from './use-hanging';
import { useRevisedFrames, useStudyFeed } from './use-study';
import { SINGLE } from './view';
import { gridStyle, Viewport } from './Viewport';

/** Shows the series or object that the worklist asked for, once for each asking. */
function useWantedSeries({ id, wanted }: Tab, own: ViewerStudy | undefined): void {
  const served = useRef<Tab['wanted']>(undefined);
  useLayoutEffect(() => {
    if (!own || !wanted || served.current === wanted) return;
    const { seriesUid, instanceUid } = wanted;
    const stack = listedStacks(own).find(({ series }) => series.uid === seriesUid);
    const document = own.others
      .find(({ uid }) => uid === seriesUid)
      ?.instances.find(({ uid }) => (instanceUid ?? uid) === uid);
    if (instanceUid && showImage(id, own.row.uid, { uid: instanceUid, frame: 1 })) served.current = wanted;
    else if (stack && !instanceUid) {
      served.current = wanted;
      showStack(activeId(id), own.row.uid, stack);
    } else if (document) {
      served.current = wanted;
      showDocument(id, own.row.uid, document.uid);
    }
  }, [id, wanted, own]);
}

const NONE: RelatedStudy[] = [];

/** The patient's other studies. One on show that stops being among them is taken off the screen. */
function useRelated({ id, study }: Tab, shownUids: string[]): RelatedStudy[] {
  const { data } = useRequest('studies.related', study, ['studies.changed']);
  useEffect(() => {
    for (const uid of shownUids)
      if (data && uid !== study.uid && !data.some((each) => each.study.uid === uid))
        putStudy(id, study.uid, uid, null);
  }, [id, study.uid, shownUids, data]);
  return data ?? NONE;
}

function Viewports({ tabId, own }: { tabId: string; own: StudyRow }): ReactElement {
  const grid = useViewer((state) => tabState(tabId, state).grid);
  const alone = useViewer((state) => (state.filled ? tabState(tabId, state).active : undefined));
  const cells = alone === undefined ? [...Array(viewportsIn(grid)).keys()] : [alone];
  return (
    <div
      className="viewports"
      data-several={cells.length > 1}
      style={gridStyle(alone === undefined ? grid : SINGLE)}
    >
      {cells.map((cell) => (
        <Viewport key={cell} tabId={tabId} cell={cell} own={own} />
      ))}
    </div>
  );
}

export const Viewer = memo(function Viewer({
  tab,
  shown,
  drawn,
}: {
  tab: Tab;
  shown: boolean;
  /** Whether it has its viewports, which one that is loaded ahead has out of sight. */
  drawn: boolean;
}): ReactElement | false {
  const { data, error, refresh } = useStudyFeed(tab, tab.study);
  const studies = useViewer((state) => tabState(tab.id, state).studies);
  const shownUids = useViewer(
    useShallow((state) => [...new Set(tabState(tab.id, state).cells.flatMap(studyUidsOf))]),
  );
  const sidePanel = useViewer((state) => state.sidePanel);
  const filled = useViewer((state) => state.filled) && shownUids.length > 0;
  const own = studies[tab.study.uid];
  const related = useRelated(tab, shownUids);
  useWantedSeries(tab, own);
  const priorFeeds = useHanging(tab, own, related);
  useRevisedFrames(studies);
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

  const others = related.filter(({ study }) => shownUids.includes(study.uid));
  return (
    <div className="viewer">
      {priorFeeds}
      <SeriesPanel tab={tab} own={own} related={related} hidden={filled} />
      <div className="viewer-main">
        {!filled && <Toolbar tabId={tab.id} own={own.row} />}
        {!filled && (
          <div className="viewer-bars">
            <Each of={viewerExtensions.bars} props={{ tabId: tab.id }} />
          </div>
        )}
        <OtherPatientBanner row={own.row} />
        <Each of={viewerExtensions.upperBanners} props={{ study: own, shown }} />
        {shown &&
          [own, ...others.flatMap(({ study }) => studies[study.uid] ?? [])].map((study) => (
            <ShortfallBanners key={study.row.uid} study={study} own={own.row} />
          ))}
        <Each of={viewerExtensions.lowerBanners} props={{ study: own, shown }} />
        {others.map(
          (other) =>
            other.match === 'possible' && <DoubtBanner key={other.study.uid} related={other} own={own.row} />,
        )}
        <div className="viewer-body">
          {shownUids.length > 0 ? (
            drawn && <Viewports tabId={tab.id} own={own.row} />
          ) : (
            <div className="viewports">
              <div className="viewer-message">
                <h2>{own.row.purged ? 'This study is in the archive' : 'This study has no images'}</h2>
                <p className="muted">
                  {own.row.purged
                    ? 'Its images show as they are recalled.'
                    : 'Its other objects are listed on the left.'}
                </p>
              </div>
            </div>
          )}
          {shown && <Each of={viewerExtensions.docks} props={{ tabId: tab.id }} />}
          {shown && sidePanel && !filled && <SidePanel tabId={tab.id} />}
        </div>
      </div>
    </div>
  );
});
