import type { DataSet } from '#app/dicom/data-set';
import { isoDate } from '#app/objects/report/measurement-lines';
import { reportPage } from '#app/objects/report/page';
import { readProse } from '#app/objects/report/prose';
import { addendaTo, isSuperseded, reportBehind, studyReport } from '#app/objects/report/study-report';
import { verifiedAt } from '#app/objects/sr/read';
import { readEvidence } from '#app/objects/sr/references';
import { noteOutput } from '../../../platform/audit';
import { inBrowser } from '../../../platform/in-browser';
import { shell } from '../../../platform/shell';
import { toast } from '../../../ui/components/toast';
import { studiesOf, type ViewerStudy } from '../../../viewer/api';
import { loadStudies } from '../studies';
import { figuresOf } from './figures';
import { readReports } from './stored';

/** A report and all its addenda, whichever of them `document` is. By default, the study's current report. */
async function pageOf(tabId: string, study: ViewerStudy, document?: DataSet): Promise<string> {
  const documents = await readReports(study.row);
  const { final, unsigned } = studyReport(documents);
  const report = document ? reportBehind(document, documents) : (final ?? unsigned.at(-1));
  if (!report) throw new Error('This study has no signed or preliminary report yet.');
  const addenda = addendaTo(report, documents);
  const parts = [report, ...addenda];
  await loadStudies(tabId, [...new Set(parts.flatMap(readEvidence).map(({ studyUid }) => studyUid))]);
  // A signature's time is cut to the second.
  const until = (verifiedAt(parts.at(-1)!) ?? Infinity) + 1000;
  const images = parts.flatMap((part) => readProse(part).images);
  const usesLetter = ['US', 'CA'].includes(new Intl.Locale(navigator.language).region ?? '');
  return reportPage({
    report,
    addenda,
    superseded: isSuperseded(report, documents),
    figures: await figuresOf(Object.values(studiesOf(tabId)), study, images, until),
    paper: usesLetter ? 'letter' : 'A4',
  });
}

export async function printReport(tabId: string, study: ViewerStudy, document?: DataSet): Promise<void> {
  if (await shell.request('shell.printDocument', { html: await pageOf(tabId, study, document) }))
    await noteOutput('printed', 'Printed a report', [study.row.uid]);
}

export async function saveReportAsPdf(tabId: string, study: ViewerStudy, document?: DataSet): Promise<void> {
  if (inBrowser) {
    toast('In the browser’s dialog, choose to save a PDF.');
    return printReport(tabId, study, document);
  }
  const bytes = await shell.request('shell.makePdf', { html: await pageOf(tabId, study, document) });
  const name = `${`Report ${isoDate(study.row.date)}`.trim()}.pdf`;
  if (
    !(await shell.request('shell.saveFile', { name, filters: [{ name: 'PDF', extensions: ['pdf'] }], bytes }))
  )
    return;
  await noteOutput('exported', 'Saved a report as a PDF', [study.row.uid]);
  toast('Saved the PDF.');
}
