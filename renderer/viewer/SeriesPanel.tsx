import { ChevronDown, ChevronRight } from 'lucide-react';
import { useEffect, useState, type ReactElement } from 'react';
import { formatDate } from '#app/dicom/format';
import { doubtfulPatient } from '#app/view/labels';
import { relationOf, type ViewerStudy } from '#app/view/study';
import type { RelatedStudy, StudyRow } from '#app/view/study-row';
import { Each } from '../ui/components/Each';
import type { Tab } from '../ui/navigation';
import { viewerExtensions } from './extensions';
import { MatchOffer } from './MatchOffer';
import { SeriesList } from './SeriesList';
import { StepBar } from './StepBar';
import { studyUidsOf, tabState, useViewer } from './store';
import { useStudyFeed } from './use-study';

const summaryOf = (row: StudyRow): string =>
  [row.modalities.join(' '), row.description].filter(Boolean).join(' · ');

function Related({
  tab,
  own,
  related: { study: row, match },
  first,
}: {
  tab: Tab;
  own: StudyRow;
  related: RelatedStudy;
  first: boolean;
}): ReactElement {
  const [unfolded, setUnfolded] = useState(first && match === 'same');
  const onShow = useViewer((state) =>
    tabState(tab.id, state).cells.some((cell) => studyUidsOf(cell).includes(row.uid)),
  );
  const study = useViewer((state) => tabState(tab.id, state).studies[row.uid]);
  const { error } = useStudyFeed(tab, row, unfolded || onShow);
  useEffect(() => void (onShow && setUnfolded(true)), [onShow]);
  const Chevron = unfolded ? ChevronDown : ChevronRight;
  return (
    <section className="related" aria-label={`${relationOf(row, own)} ${formatDate(row.date)}`}>
      <button
        type="button"
        className="study-heading"
        aria-expanded={unfolded}
        onClick={() => setUnfolded(!unfolded)}
      >
        <span className="study-date">
          <span className="badge warning">{relationOf(row, own)}</span>
          <span className="spacer ellipsis">{formatDate(row.date) || 'No date'}</span>
          <Chevron aria-hidden />
        </span>
        <span className="muted ellipsis">{summaryOf(row)}</span>
        {match === 'possible' && (
          <span className="doubt">May be another patient: {doubtfulPatient(row, own)}</span>
        )}
        {error && <span className="doubt">{error}</span>}
      </button>
      <Each of={viewerExtensions.studyNotes} props={{ tabId: tab.id, studyUid: row.uid }} />
      <MatchOffer tabId={tab.id} studyUid={row.uid} ownUid={own.uid} />
      {unfolded && study && <SeriesList tabId={tab.id} study={study} />}
    </section>
  );
}

export function SeriesPanel({
  tab,
  own,
  related,
  hidden,
}: {
  tab: Tab;
  own: ViewerStudy;
  related: RelatedStudy[];
  hidden: boolean;
}): ReactElement {
  return (
    <nav className="series-panel" aria-label="Series" hidden={hidden}>
      <Each of={viewerExtensions.seriesHeaders} props={{ tabId: tab.id, own: own.row, related }} />
      <StepBar tabId={tab.id} own={own} />
      <section aria-label="This study">
        <div className="study-heading">
          <span className="study-date">{formatDate(own.row.date) || 'No date'}</span>
          <span className="muted ellipsis">{summaryOf(own.row)}</span>
        </div>
        <SeriesList tabId={tab.id} study={own} />
      </section>
      {related.map((each, i) => (
        <Related key={each.study.uid} tab={tab} own={own.row} related={each} first={i === 0} />
      ))}
      <Each of={viewerExtensions.seriesFooters} props={{ tabId: tab.id, own: own.row, related }} />
    </nav>
  );
}
