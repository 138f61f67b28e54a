import { Signature } from 'lucide-react';
import { useMemo, useState, type ReactElement } from 'react';
import { readDose } from '#app/objects/dose/dose';
import { KEY_OBJECT_SELECTION } from '#app/objects/key-objects/selection';
import { BASIC_TEXT_SR, isEditable } from '#app/objects/report/report';
import { addendaTo, isReadersReport, reportBehind, studyReport } from '#app/objects/report/study-report';
import { readReport, readStatus } from '#app/objects/sr/read';
import { readEvidence } from '#app/objects/sr/references';
import { may } from '../../platform/access';
import { count } from '../../platform/count';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { ownStudyOf, showDocument } from '../../viewer/api';
import { DoseView } from './DoseView';
import { ReportItems } from './ReportItems';
import { formatWhen, useDocuments } from './document-list';
import { OutputButtons } from './reports/OutputButtons';
import { ProseText } from './reports/ProseText';
import { signAsItIs } from './reports/signing';
import { useReports } from './reports/stored';
import { useStudiesFor } from './studies';
import type { ViewProps } from './view-props';

const ITEMS_AT_A_TIME = 3000;

export function ReportView({ tabId, study, instanceUid, file: { dataSet } }: ViewProps): ReactElement {
  const [report, status, evidence, dose] = useMemo(
    () => [readReport(dataSet), readStatus(dataSet), readEvidence(dataSet), readDose(dataSet)] as const,
    [dataSet],
  );
  const studies = useStudiesFor(tabId, evidence);
  const successor = useDocuments(study).find(({ replaces }) => replaces.includes(instanceUid));
  const { reports = [] } = useReports(study);
  const { final, unsigned } = studyReport(reports);
  const [current, addenda] = [final ?? unsigned.at(-1), addendaTo(dataSet, reports)];
  const [isOwn, isProse] = [study === ownStudyOf(tabId), isReadersReport(dataSet)];
  const [limit, setLimit] = useState(ITEMS_AT_A_TIME);
  const shown = useMemo(() => new Set([...report.items.values()].slice(0, limit)), [report, limit]);
  const sopClassUid = dataSet.string('SOPClassUID');
  const cited = studies.filter(
    (one) => one === study || evidence.some(({ studyUid }) => studyUid === one.row.uid),
  );
  const reading = { tabId, studies, cited, report, shown, thumbnails: sopClassUid === KEY_OBJECT_SELECTION };
  const facts = [
    ['Written', formatWhen(dataSet.string('ContentDate'), dataSet.string('ContentTime'))],
    ['Study', study.row.description],
    ['Accession', study.row.accessionNumber],
    ['Status', [status.summary, dataSet.string('CompletionFlagDescription')].filter(Boolean).join('. ')],
    ...status.verifiers.map((verifier) => ['Signed by', verifier]),
    ['Followed by', addenda.length > 0 && `${count(addenda.length, 'addendum', 'addenda')}, below`],
    ['Replaces', status.predecessors.length > 0 && count(status.predecessors.length, 'earlier version')],
  ].filter(([, value]) => value);
  const items = (
    <>
      <ReportItems parent={report.root} reading={reading} />
      {report.root.children.length === 0 && <p className="muted">It has no content.</p>}
      {limit < report.items.size && (
        <Banner
          tone="warning"
          actions={<Button onClick={() => setLimit(limit + ITEMS_AT_A_TIME)}>Show more</Button>}
        >
          The report goes on for {count(report.items.size - limit, 'more item')}.
        </Banner>
      )}
    </>
  );

  return (
    <>
      {successor && (
        <Banner
          tone="warning"
          actions={<Button onClick={() => showDocument(tabId, study.row.uid, successor.uid)}>Show it</Button>}
        >
          A later version replaces this one.
        </Banner>
      )}
      {report.truncated && (
        <Banner tone="warning">
          This report is too large or too deeply nested to show in full. Its attributes hold the rest.
        </Banner>
      )}
      <div className="document-scroll" tabIndex={0}>
        <article className="report selectable" data-wide={dose ? true : undefined}>
          <header>
            <h2 dir="auto">{report.root.name?.meaning ?? 'Untitled report'}</h2>
            {isProse && (
              <OutputButtons
                tabId={tabId}
                study={study}
                report={dataSet}
                isCurrent={
                  isOwn &&
                  current !== undefined &&
                  reportBehind(dataSet, reports).string('SOPInstanceUID') === current.string('SOPInstanceUID')
                }
              />
            )}
            {isOwn &&
              may('objects.store') &&
              isProse &&
              !successor &&
              sopClassUid === BASIC_TEXT_SR &&
              !final &&
              !isEditable(dataSet) && (
                <Button icon={Signature} onClick={() => void signAsItIs(tabId, dataSet)}>
                  Sign
                </Button>
              )}
          </header>
          <dl>
            {facts.map(([name, value], i) => (
              <div key={i}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
          {dose ? <DoseView dose={dose}>{items}</DoseView> : items}
          {addenda.map((addendum) => (
            <ProseText key={addendum.string('SOPInstanceUID')} document={addendum} />
          ))}
        </article>
      </div>
    </>
  );
}
