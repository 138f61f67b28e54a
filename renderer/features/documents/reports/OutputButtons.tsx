import { FileDown, Printer } from 'lucide-react';
import type { ReactElement } from 'react';
import type { DataSet } from '#app/dicom/data-set';
import { may } from '../../../platform/access';
import { Button } from '../../../ui/components/Button';
import { Each } from '../../../ui/components/Each';
import { useBusy } from '../../../ui/use-busy';
import type { ViewerStudy } from '../../../viewer/api';
import { viewerExtensions } from '../../../viewer/extensions';
import { printReport, saveReportAsPdf } from './output';

interface Props {
  tabId: string;
  study: ViewerStudy;
  report: DataSet;
  /** Whether it is the study's report as things stand. */
  isCurrent: boolean;
}

export function OutputButtons({ tabId, study, report, isCurrent }: Props): ReactElement | null {
  const [busy, run] = useBusy();
  if (!may('audit.note')) return null;
  return (
    <>
      <Button
        icon={Printer}
        disabled={busy}
        onClick={() => void run('Could not print the report', () => printReport(tabId, study, report))}
      >
        Print…
      </Button>
      <Button
        icon={FileDown}
        disabled={busy}
        onClick={() => void run('Could not save the PDF', () => saveReportAsPdf(tabId, study, report))}
      >
        Save as PDF…
      </Button>
      {isCurrent && (
        <Each
          of={viewerExtensions.reportActions}
          props={{ studyUid: study.row.uid, reportUid: report.string('SOPInstanceUID') }}
        />
      )}
    </>
  );
}
