import { Ruler, Trash2, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { hasWords, type ReportDraft } from '#app/objects/report/report';
import { draftKeyOf } from '../../platform/draft-key';
import { Button, IconButton } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { useBusy } from '../../ui/use-busy';
import type { ViewerStudy } from '../../viewer/api';
import { ReferenceLink } from './ReferenceLink';
import { referenceTo } from './key-images';
import { discardReport, insertMeasurements, reportDrafts, saveReport } from './report-draft';

export function ReportEditor({
  tabId,
  study,
  draft,
}: {
  tabId: string;
  study: ViewerStudy;
  draft: ReportDraft;
}): ReactElement {
  const [busy, run] = useBusy();
  const change = (part: Partial<ReportDraft>): void =>
    void reportDrafts.change(draftKeyOf(study.row), (now) => now && { ...now, ...part });
  const field = (key: 'procedure' | 'findings' | 'impression', label: string): ReactElement => (
    <label>
      {label}
      <textarea
        name={key}
        aria-label={label}
        dir="auto"
        value={draft[key]}
        onChange={({ target }) => change({ [key]: target.value })}
      />
    </label>
  );
  const save = (complete: boolean) => (): void =>
    void run('Could not save the report', () => saveReport(tabId, study, complete));
  return (
    <fieldset className="document-form" aria-label="Report draft" disabled={busy}>
      <div className="document-row">
        <h3 className="spacer">{draft.predecessor ? 'New version' : 'New report'} · draft</h3>
        <IconButton
          icon={Trash2}
          label="Discard the draft"
          onClick={() => void run('Could not discard the draft', () => discardReport(study))}
        />
      </div>
      {field('procedure', 'Procedure')}
      {field('findings', 'Findings')}
      {draft.images.map((image, i) => (
        <div key={i} className="document-row">
          <ReferenceLink tabId={tabId} studies={[study]} reference={referenceTo(image)} />
          <span className="spacer" />
          <IconButton
            icon={X}
            label="Remove the link"
            onClick={() => change({ images: draft.images.toSpliced(i, 1) })}
          />
        </div>
      ))}
      <Button
        icon={Ruler}
        onClick={() =>
          void attempt('Could not insert the measurements', () => insertMeasurements(tabId, study))
        }
      >
        Insert measurements
      </Button>
      {field('impression', 'Impression')}
      <div className="document-row">
        <Button disabled={!hasWords(draft)} onClick={save(false)}>
          Save partial
        </Button>
        <Button variant="primary" disabled={!hasWords(draft)} onClick={save(true)}>
          Save complete
        </Button>
      </div>
    </fieldset>
  );
}
