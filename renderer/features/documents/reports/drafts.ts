import { useEffect, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { DataSet } from '#app/dicom/data-set';
import { hasWords, Quotes, ReportDraft } from '#app/objects/report/draft';
import { comparisonOf, indicationOf } from '#app/objects/report/prefill';
import { draftFrom, isEditable } from '#app/objects/report/report';
import type { StudyReport } from '#app/objects/report/study-report';
import { relationOf } from '#app/view/study';
import { useStanding } from '../../../platform/access';
import { transport } from '../../../platform/transport';
import { createDrafts } from '../../../ui/drafts';
import { useViewer, type ViewerStudy } from '../../../viewer/api';
import { studyUidOf, tabState } from '../../../viewer/store';
import { identityOf } from '../../../viewer/windows';
import { readSource } from '../studies';

/** A study has one only once the reader has changed something. */
export const reportDrafts = createDrafts('report', ReportDraft, 'report');

/** The measurements in a preliminary report, so that they can still be brought up to date. */
export const preliminaryQuotes = createDrafts('report-quotes', Quotes, 'list of inserted measurements');

export const accountName = (): string => useStanding.getState().account?.name ?? '';

/** The unsigned report that the editor carries on from. */
export const carriedOn = ({ final, unsigned }: StudyReport): DataSet | undefined =>
  final ? undefined : unsigned.findLast((one) => isEditable(one) && hasWords(draftFrom(one)));

/** What the editor shows while the study has no draft. */
export function startingDraft({ row }: ViewerStudy, state: StudyReport): ReportDraft {
  const earlier = carriedOn(state);
  if (earlier) return draftFrom(earlier);
  const addendumTo = state.final?.string('SOPInstanceUID');
  return { procedure: row.description, findings: '', impression: '', images: [], addendumTo };
}

async function readIndication(study: ViewerStudy): Promise<string> {
  const { row } = study;
  const keys = {
    StudyInstanceUID: row.uid,
    AccessionNumber: row.accessionNumber,
    PatientID: row.patientId,
    IssuerOfPatientID: row.issuer,
    PatientName: row.patientName,
    PatientBirthDate: row.birthDate,
    PatientSex: row.sex,
  };
  const [order, source] = await Promise.all([transport.request('objects.order', keys), readSource(study)]);
  return indicationOf(order, source);
}

/** The indication, and the patient's priors that are on show. Each is empty where nothing is known. */
export function usePrefill(tabId: string, study: ViewerStudy): { indication: string; comparison: string } {
  const [indication, setIndication] = useState('');
  useEffect(() => {
    let live = true;
    readIndication(study).then(
      (text) => live && setIndication(text),
      () => undefined,
    );
    return () => void (live = false);
  }, [study]);
  const shown = useViewer(
    useShallow((state) => {
      const { cells, studies } = tabState(tabId, state);
      return [...new Set(cells.flatMap((cell) => studies[studyUidOf(cell) ?? '']?.row ?? []))];
    }),
  );
  const priors = shown
    .filter((row) => identityOf(row) === identityOf(study.row) && relationOf(row, study.row) === 'Prior')
    .sort((a, b) => b.date.localeCompare(a.date));
  return { indication, comparison: comparisonOf(priors) };
}
