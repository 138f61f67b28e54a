import { LocateFixed } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ContentItem, StructuredReport } from '#app/objects/sr/read';
import { attempt } from '../../ui/components/toast';
import type { ViewerStudy } from '../../viewer/api';
import { goToMark, markOfItem } from './report-marks';

interface Props {
  tabId: string;
  /** The report's own study and those that it cites. */
  studies: readonly ViewerStudy[];
  report: StructuredReport;
  item: ContentItem;
}

/** Coordinates that make no figure, or name no place, stay plain text. */
export function CoordinatesLink({ tabId, studies, report, item }: Props): ReactElement {
  const mark = markOfItem(report, item.id);
  if (!mark) return <span className="report-value">{item.text}</span>;
  return (
    <button
      type="button"
      className="reference"
      onClick={() => void attempt('Could not show it', () => goToMark(tabId, studies, report, mark))}
    >
      <LocateFixed aria-hidden />
      <span>{item.text}</span>
    </button>
  );
}
