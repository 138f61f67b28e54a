import { BadgeCheck, Pencil } from 'lucide-react';
import { useMemo, useState, type ReactElement } from 'react';
import { KEY_OBJECT_SELECTION } from '#app/objects/key-objects/selection';
import { BASIC_TEXT_SR, isAmendable } from '#app/objects/report/report';
import { readReport, readStatus } from '#app/objects/sr/read';
import { readEvidence } from '#app/objects/sr/references';
import { count } from '../../platform/count';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { ownStudyOf, showDocument } from '../../viewer/api';
import { ReportItems } from './ReportItems';
import { askToVerify } from './VerifyDialog';
import { formatWhen, useDocuments } from './document-list';
import { amendReport } from './report-draft';
import { useStudiesFor } from './studies';
import type { ViewProps } from './view-props';

const ITEMS_AT_A_TIME = 3000;

export function ReportView({ tabId, study, instanceUid, file: { dataSet } }: ViewProps): ReactElement {
  const [report, status, evidence, amendable] = useMemo(
    () => [readReport(dataSet), readStatus(dataSet), readEvidence(dataSet), isAmendable(dataSet)] as const,
    [dataSet],
  );
  const studies = useStudiesFor(tabId, evidence);
  const successor = useDocuments(study).find(({ replaces }) => replaces.includes(instanceUid));
  const [limit, setLimit] = useState(ITEMS_AT_A_TIME);
  const shown = useMemo(() => new Set([...report.items.values()].slice(0, limit)), [report, limit]);
  const sopClassUid = dataSet.string('SOPClassUID');
  const reading = { tabId, studies, report, shown, thumbnails: sopClassUid === KEY_OBJECT_SELECTION };
  const facts = [
    ['Written', formatWhen(dataSet.string('ContentDate'), dataSet.string('ContentTime'))],
    ['Study', study.row.description],
    ['Accession', study.row.accessionNumber],
    ['Status', [status.summary, dataSet.string('CompletionFlagDescription')].filter(Boolean).join('. ')],
    ...status.verifiers.map((verifier) => ['Verified by', verifier]),
    ['Replaces', status.predecessors.length > 0 && count(status.predecessors.length, 'earlier version')],
  ].filter(([, value]) => value);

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
        <article className="report selectable">
          <header>
            <h2 dir="auto">{report.root.name?.meaning ?? 'Untitled report'}</h2>
            {!successor && amendable && study === ownStudyOf(tabId) && (
              <Button
                icon={Pencil}
                onClick={() => void attempt('Could not amend the report', () => amendReport(study, dataSet))}
              >
                Amend
              </Button>
            )}
            {!successor && sopClassUid === BASIC_TEXT_SR && !status.verified && (
              <Button
                icon={BadgeCheck}
                onClick={() =>
                  void attempt('Could not verify the report', () => askToVerify(tabId, study, dataSet))
                }
              >
                Verify…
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
        </article>
      </div>
    </>
  );
}
