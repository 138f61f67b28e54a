import { useEffect, useMemo } from 'react';
import type { DataSet } from '#app/dicom/data-set';
import type { ReportDraft } from '#app/objects/report/draft';
import { currentReports, studyReport, type StudyReport } from '#app/objects/report/study-report';
import { draftKeyOf } from '../../../platform/draft-key';
import type { ViewerStudy } from '../../../viewer/api';
import { accountName, carriedOn, preliminaryQuotes, reportDrafts, startingDraft, usePrefill } from './drafts';
import { useEditor } from './editor-state';

export interface Editing {
  state: StudyReport;
  /** As it is shown, whether or not it is stored. */
  draft: ReportDraft;
  isStored: boolean;
  /** While it is being read or saved. */
  isLocked: boolean;
  change(next: (draft: ReportDraft) => ReportDraft): void;
}

export function useDraft(tabId: string, study: ViewerStudy, reports: DataSet[] | undefined): Editing {
  const draftKey = draftKeyOf(study.row);
  const stored = reportDrafts.use(draftKey);
  const quotes = preliminaryQuotes.use(draftKey);
  const isSaving = useEditor(({ saving }) => saving.includes(tabId));
  const state = useMemo(() => studyReport(reports ?? []), [reports]);
  const start = useMemo(
    () => ({ ...startingDraft(study, state), ...(carriedOn(state) && quotes) }),
    [study, state, quotes],
  );
  const prefill = usePrefill(tabId, study);
  const isLocked = isSaving || stored === undefined || reports === undefined;
  // A draft from before there were users goes to whoever changes it, and reading it must not do that.
  const isOthers = !!stored && (stored.author ?? '') !== accountName();
  const prefilled = (draft: ReportDraft): ReportDraft =>
    state.final || isOthers
      ? draft
      : {
          ...draft,
          indication: draft.indication ?? (prefill.indication || undefined),
          comparison: draft.comparison ?? (prefill.comparison || undefined),
        };
  const draft = prefilled(stored ?? start);

  // What is signed is the stored draft, so that must have all that is shown.
  const lags =
    !isLocked &&
    !!stored &&
    (stored.indication !== draft.indication || stored.comparison !== draft.comparison);
  useEffect(() => void (lags && reportDrafts.change(draftKey, (now) => now && prefilled(now))));

  return {
    state,
    draft,
    isStored: Boolean(stored),
    isLocked,
    change(next) {
      if (isLocked || useEditor.getState().saving.includes(tabId)) return;
      useEditor.setState({ problem: undefined });
      void reportDrafts.change(draftKey, (now) => ({
        patientId: study.row.patientId,
        basis: currentReports(state),
        ...next(prefilled(now ?? start)),
        author: accountName(),
      }));
    },
  };
}
