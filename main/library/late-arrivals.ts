import { PatientField } from '#app/contract/settings';
import type { Change } from '#app/dicom/change-records';
import type { Keyword } from '#app/dicom/dictionary';
import type { EditableKeyword } from '#app/dicom/editable';
import { valuesConflict } from '#app/dicom/matching';
import { openDicomFile } from '../files/dicom-file';
import type { Candidate } from './admission';
import type { LibraryContext } from './context';
import { indexedKeywords, shortValue, type Description, type PatientValues } from './description';
import { conflictingFields, patientValuesOf } from './patients';

const agree = (a: PatientValues, b: PatientValues): boolean =>
  conflictingFields(a, b, PatientField.options).length === 0;

/** What the study's corrections, taken in order, make of an object's values. */
function replay(
  { state, catalog }: LibraryContext,
  { study, series }: Description,
  own: (keyword: Keyword) => string,
): Change['values'] {
  const values: Change['values'] = {};
  const studyUid = (): string => values.StudyInstanceUID ?? study.StudyInstanceUID;
  const patient = (): PatientValues => patientValuesOf({ ...study, ...values });
  for (let last = 0, next; (next = state.ledger.nextPrecedent(studyUid(), last)); last = next.number) {
    const applies = (next.seriesUid ?? series.SeriesInstanceUID) === series.SeriesInstanceUID;
    if (!applies || !agree(next.patient, patient())) continue;
    for (const [keyword, value] of Object.entries(next.after) as [EditableKeyword, string][]) {
      const present = values[keyword] ?? own(keyword);
      const former = next.before?.[keyword] ?? present;
      // Any third value is news, and is judged as it is.
      if (!present || (former && !valuesConflict(keyword, former, present))) values[keyword] = value;
    }
  }

  // The study may since have been deleted, or changed in some other way.
  const now = catalog.study(studyUid());
  if (!now || !agree(now, patient())) return {};
  if (values.StudyInstanceUID)
    return (catalog.studyUidOfSeries(series.SeriesInstanceUID) ?? studyUid()) === studyUid() ? values : {};
  for (const keyword of indexedKeywords.study) if (values[keyword] !== now[keyword]) delete values[keyword];
  return values;
}

/** Gives an object that still has its study's old values the corrected ones. */
export async function followCorrections(context: LibraryContext, candidate: Candidate): Promise<void> {
  const { description } = candidate;
  if (!context.state.ledger.nextPrecedent(description.study.StudyInstanceUID, 0)) return;
  const values = await (async () => {
    using file = await openDicomFile(context.store.absolute(candidate.file.path));
    const own = (keyword: Keyword): string => shortValue(file.dataSet, keyword);
    const all = Object.entries(replay(context, description, own));
    return Object.fromEntries(all.filter(([keyword, value]) => own(keyword as Keyword) !== value));
  })();
  if (Object.keys(values).length === 0) return;
  const why = 'It arrived with values that had been corrected.';
  await candidate.correct({ values, reason: 'COERCE', author: { who: '', why } });
  candidate.alteration = 'values-changed';
}
