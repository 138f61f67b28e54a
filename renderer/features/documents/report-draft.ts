import { flushSync } from 'react-dom';
import type { DataSet } from '#app/dicom/data-set';
import { formatDate } from '#app/dicom/format';
import { isReportable } from '#app/objects/measurement-report/write';
import {
  amend,
  hasWords,
  measurementLine,
  outdatedLines,
  ReportDraft,
  withMeasurements,
  writeReport,
} from '#app/objects/report/report';
import { relationOf } from '#app/view/study';
import { isDerived } from '#app/volume/image-name';
import { draftKeyOf } from '../../platform/draft-key';
import { confirm } from '../../ui/components/confirm';
import { toast } from '../../ui/components/toast';
import { createDrafts } from '../../ui/drafts';
import { showPanel, studiesOf, type ViewerStudy } from '../../viewer/api';
import { evidenceIn } from '../../viewer/instances';
import { measuredMarkups } from '../markup';
import { saveIn, showSaved } from './studies';

export const reportDrafts = createDrafts('report', ReportDraft, 'report');

/** Without the focus, the first words typed would run as commands. */
function showEditor(): void {
  flushSync(() => showPanel('documents'));
  document.querySelector<HTMLElement>('.screen:not([inert]) textarea[name=findings]')?.focus();
}

export async function startReport({ row }: ViewerStudy): Promise<void> {
  const blank = { procedure: row.description, findings: '', impression: '', images: [] };
  await reportDrafts.change(draftKeyOf(row), (draft) => draft ?? blank);
  showEditor();
}

/** Whether the study's draft may go: it has no words, or the user says so. */
async function mayDiscard(draftKey: string): Promise<boolean> {
  const draft = await reportDrafts.get(draftKey);
  if (!draft || !hasWords(draft)) return true;
  return confirm({
    title: 'Discard the draft?',
    message: 'The report that you have begun has not been saved.',
    action: 'Discard',
    danger: true,
  });
}

export async function discardReport({ row }: ViewerStudy): Promise<void> {
  if (await mayDiscard(draftKeyOf(row))) await reportDrafts.change(draftKeyOf(row), () => null);
}

export async function amendReport({ row }: ViewerStudy, report: DataSet): Promise<void> {
  if (!(await mayDiscard(draftKeyOf(row)))) return;
  await reportDrafts.change(draftKeyOf(row), () => amend(report));
  showEditor();
}

/** By markup ID. Those on the patient's other studies in the tab carry their date. */
async function measurementLines(tabId: string, own: ViewerStudy): Promise<Record<string, string>> {
  const identity = ['patientId', 'issuer', 'patientName', 'birthDate'] as const;
  const others = Object.values(studiesOf(tabId)).filter(
    ({ row }) => row.uid !== own.row.uid && identity.every((field) => row[field] === own.row[field]),
  );
  const lines: Record<string, string> = {};
  for (const study of [own, ...others]) {
    const prefix =
      study === own
        ? ''
        : `${relationOf(study.row, own.row)} of ${formatDate(study.row.date) || 'no date'}, `;
    for (const one of (await measuredMarkups(study)).filter(isReportable))
      lines[one.markup.id] = prefix + measurementLine(one);
  }
  return lines;
}

/** Adds or updates a line for each measurement, and links the study's own images. */
export async function insertMeasurements(tabId: string, study: ViewerStudy): Promise<void> {
  showEditor();
  const lines = await measurementLines(tabId, study);
  if (Object.keys(lines).length === 0) return toast('This study has no measurements yet.');
  const images = (await measuredMarkups(study))
    .filter(isReportable)
    .flatMap(({ markup: { image } }) => (isDerived(image) ? [] : evidenceIn(study, image)));
  await reportDrafts.change(draftKeyOf(study.row), (draft) => {
    if (!draft) return draft;
    const linked = new Map(
      [...draft.images, ...images].map((image) => [`${image.uid} ${image.frame}`, image]),
    );
    return { ...withMeasurements(draft, lines), images: [...linked.values()] };
  });
}

export async function saveReport(tabId: string, study: ViewerStudy, complete: boolean): Promise<void> {
  const draftKey = draftKeyOf(study.row);
  const draft = await reportDrafts.get(draftKey);
  const outdated = draft ? outdatedLines(draft, await measurementLines(tabId, study)) : [];
  const message = `These lines no longer match a measurement in this tab:\n${outdated.slice(0, 8).join('\n')}`;
  if (
    outdated.length > 0 &&
    !(await confirm({ title: 'Save with outdated measurements?', message, action: 'Save' }))
  )
    return;
  const uid =
    draft &&
    (await saveIn(study, (source, destination) => writeReport(source, draft, complete, destination)));
  if (!uid) return;
  await reportDrafts.change(draftKey, () => null);
  showSaved(tabId, study.row.uid, uid, 'report', draft.predecessor?.uid);
}
