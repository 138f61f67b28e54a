import { useEffect, useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { messageOf } from '#app/base/errors';
import { formatDate } from '#app/dicom/format';
import { ENCAPSULATED_PDF, isDiagnosticReport } from '#app/objects/pdf/pdf';
import { readProse, type Prose } from '#app/objects/report/prose';
import { readStagedReport, REPORT_CLASSES } from '#app/objects/report/stage';
import { statusLabels } from '#app/view/reading-status';
import type { RelatedStudy, StudyDetail, StudyRow } from '#app/view/study-row';
import { studyChanged, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { useNavigation } from '../../ui/navigation';
import { readObject } from '../../ui/objects';
import { ownStudyOf, showDocument } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { putStudy } from '../../viewer/store';

export const PRIOR_REPORTS = 'prior-reports';

/** Only those that are surely this patient's, since a report's text does not say whose it is. */
export const reportedStudies = (related: readonly RelatedStudy[]): StudyRow[] =>
  related.flatMap(({ study, match }) =>
    match === 'same' && (study.status === 'preliminary' || study.status === 'final') ? [study] : [],
  );

/** A PDF has no `prose`. */
type Report = { uid: string; at: string; prose?: Prose };

/** Oldest first, so that an addendum follows its report. What is superseded or still a draft is left out. */
async function readReports({ study, series }: StudyDetail): Promise<Report[]> {
  const candidates = series
    .flatMap(({ instances }) => instances)
    .filter(({ sopClassUid }) => REPORT_CLASSES.includes(sopClassUid));
  const objects = await Promise.all(candidates.map(({ uid }) => readObject({ source: study.source, uid })));
  const replaced = objects.flatMap((object) => readStagedReport(object)?.replaces ?? []);
  return objects
    .flatMap((object) => {
      const [uid, stage] = [object.string('SOPInstanceUID'), readStagedReport(object)?.stage];
      const isPdf = object.string('SOPClassUID') === ENCAPSULATED_PDF;
      if (replaced.includes(uid) || (isPdf ? !isDiagnosticReport(object) : !stage || stage === 'draft'))
        return [];
      const at = object.string('ContentDate') + object.string('ContentTime');
      return { uid, at, ...(!isPdf && { prose: readProse(object) }) };
    })
    .sort((a, b) => a.at.localeCompare(b.at));
}

function ReportsOf({ tabId, row }: TabProps & { row: StudyRow }): ReactElement {
  const { data, error } = useRequest('studies.get', { source: row.source, uid: row.uid }, [
    studyChanged(row),
  ]);
  const [read, setRead] = useState<{ reports?: Report[]; error?: string }>({});
  useEffect(() => {
    let live = true;
    if (data)
      readReports(data).then(
        (reports) => live && setRead({ reports }),
        (failure: unknown) => live && setRead({ error: messageOf(failure) }),
      );
    return () => void (live = false);
  }, [data]);
  const show = (uid: string): void => {
    putStudy(tabId, ownStudyOf(tabId)!.row.uid, row.uid, data!);
    showDocument(tabId, row.uid, uid);
  };
  if (error || read.error) return <p className="problem">It cannot be read. {error || read.error}</p>;
  if (row.purged && read.reports?.length === 0)
    return (
      <p className="muted">It is in the archive. Unfold its study in the list of series to recall it.</p>
    );
  return (
    <>
      {read.reports?.map(({ uid, prose }) => (
        <article key={uid}>
          {prose?.sections.map(({ heading, text }, i) => (
            <div key={i}>
              {heading && <h3>{heading}</h3>}
              <p dir="auto">{text}</p>
            </div>
          ))}
          {prose && <p className="muted">{prose.byline}</p>}
          {prose?.truncated && <p className="problem">It is too large to be shown whole.</p>}
          <Button variant="quiet" onClick={() => show(uid)}>
            {prose ? 'Show in a viewport' : 'Show the PDF'}
          </Button>
        </article>
      ))}
    </>
  );
}

function Prior({ tabId, row, first }: TabProps & { row: StudyRow; first: boolean }): ReactElement {
  const [open, setOpen] = useState(first);
  return (
    <details open={open} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <strong>{formatDate(row.date) || 'No date'}</strong>{' '}
        {row.status !== 'final' && <span className="badge warning">{statusLabels[row.status]}</span>}
        <span className="muted ellipsis">{dotted([row.modalities.join(' '), row.description])}</span>
      </summary>
      {open && <ReportsOf tabId={tabId} row={row} />}
    </details>
  );
}

export function PriorReports({ tabId }: TabProps): ReactElement {
  const study = useNavigation(({ tabs }) => tabs.find(({ id }) => id === tabId)?.study);
  const { data, error } = useRequest('studies.related', study ?? null, ['studies.changed']);
  const rows = reportedStudies(data ?? []);
  return (
    <div className="prior-reports">
      {error && <p className="problem">{error}</p>}
      {data && rows.length === 0 && (
        <p className="muted">No other study of this patient has a report here.</p>
      )}
      {rows.map((row, i) => (
        <Prior key={row.uid} tabId={tabId} row={row} first={i === 0} />
      ))}
    </div>
  );
}
