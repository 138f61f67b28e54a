import { flushSync } from 'react-dom';
import type { DataSet } from '#app/dicom/data-set';
import { isReportable } from '#app/objects/measurement-report/write';
import { amend, hasWords, measurementLine, ReportDraft, writeReport } from '#app/objects/report/report';
import { confirm } from '../components/confirm';
import { toast } from '../components/toast';
import { measuredMarkups } from '../markup/measured';
import { showDocument, showPanel, type ViewerStudy } from '../viewer/api';
import { createDrafts } from './drafts';
import { evidenceIn, saveIn } from './studies';

export const reportDrafts = createDrafts('report', ReportDraft, 'report');

/** Without the focus, the first words typed would run as commands. */
function showEditor(): void {
  flushSync(() => showPanel('documents'));
  document.querySelector<HTMLElement>('.screen:not([inert]) textarea[name=findings]')?.focus();
}

export async function startReport({ row }: ViewerStudy): Promise<void> {
  const blank = { procedure: row.description, findings: '', impression: '', images: [] };
  await reportDrafts.change(row.uid, (draft) => draft ?? blank);
  showEditor();
}

/** Whether the study's draft may go: it has no words, or the user says so. */
async function mayDiscard(studyUid: string): Promise<boolean> {
  const draft = await reportDrafts.get(studyUid);
  if (!draft || !hasWords(draft)) return true;
  return confirm({
    title: 'Discard the draft?',
    message: 'The report that you have begun has not been saved.',
    action: 'Discard',
    danger: true,
  });
}

export async function discardReport({ row }: ViewerStudy): Promise<void> {
  if (await mayDiscard(row.uid)) await reportDrafts.change(row.uid, () => null);
}

export async function amendReport({ row }: ViewerStudy, report: DataSet): Promise<void> {
  if (!(await mayDiscard(row.uid))) return;
  await reportDrafts.change(row.uid, () => amend(report));
  showEditor();
}

/** Adds a line for each measurement that the findings do not have yet, and links its image. */
export async function insertMeasurements(study: ViewerStudy): Promise<void> {
  const measured = (await measuredMarkups(study)).filter(isReportable);
  if (measured.length === 0) return toast('This study has no measurements yet.');
  const images = measured.map(({ markup }) => evidenceIn(study, markup.image));
  await reportDrafts.change(study.row.uid, (draft) => {
    if (!draft) return draft;
    const lines = measured.map(measurementLine).filter((line) => !draft.findings.includes(line));
    const linked = new Map(
      [...draft.images, ...images].map((image) => [`${image.uid} ${image.frame}`, image]),
    );
    return {
      ...draft,
      findings: [draft.findings.trimEnd(), ...lines].filter(Boolean).join('\n'),
      images: [...linked.values()],
    };
  });
}

export async function saveReport(tabId: string, study: ViewerStudy, complete: boolean): Promise<void> {
  const studyUid = study.row.uid;
  const draft = await reportDrafts.get(studyUid);
  const uid =
    draft && (await saveIn(study, (source, making) => writeReport(source, draft, complete, making)));
  if (!uid) return;
  await reportDrafts.change(studyUid, () => null);
  showDocument(tabId, studyUid, uid);
}
