import { PatientField } from '#app/contract/settings';
import type { Change } from '#app/dicom/change-records';
import type { Keyword } from '#app/dicom/dictionary';
import type { EditableKeyword } from '#app/dicom/editable';
import { valuesConflict } from '#app/dicom/matching';
import { rejectionTitles } from '#app/objects/changes/rejection-note';
import { openDicomFile } from '../base/files/dicom-file';
import type { StoredFile } from './catalog';
import type { Decision } from './conflicts';
import type { LibraryContext } from './context';
import { removalsOf, type Correction } from './corrections';
import { indexedKeywords, shortValue, type Description, type PatientValues } from './description';
import type { NumberedPrecedent } from './correction-records';
import { conflictingFields, patientValuesOf } from './patients';

export type Hold = Decision & { action: 'hold' };

/** What earlier corrections mean for an object that comes now. */
export type LateArrivalDecision =
  | { action: 'none' }
  /** `reassigns` is whether that gives it another patient or study. */
  | { action: 'follow'; correction: Correction; reassigns: boolean; studyUid: string }
  | Hold;

const agree = (a: PatientValues, b: PatientValues): boolean =>
  conflictingFields(a, b, PatientField.options).length === 0;

function covers({ state, catalog }: LibraryContext, precedent: NumberedPrecedent, uid: string): boolean {
  if (precedent.covers === undefined) return true;
  if (precedent.covers === 'listed') return state.corrections.isListed(precedent, uid);
  const studyUid = precedent.after.StudyInstanceUID ?? precedent.studyUid;
  return (
    catalog.instance(uid)?.studyUid === studyUid ||
    !!state.copies.purged(studyUid)?.instanceUids.includes(uid)
  );
}

/** For an object that a correction may or may not be about. Undefined once a person has filed its like as they came. */
function holdInDoubt(
  { catalog }: LibraryContext,
  { study, series }: Description,
  { seriesUid, after, patient }: NumberedPrecedent,
): Hold | undefined {
  const hold = { action: 'hold', existingStudyUid: study.StudyInstanceUID } as const;
  if (seriesUid) {
    const owner = catalog.studyUidOfSeries(series.SeriesInstanceUID);
    if (owner === study.StudyInstanceUID) return undefined;
    const reason = 'Its series was moved to another patient, and it was not in the series then.';
    return {
      ...hold,
      conflict: 'series-elsewhere',
      reason,
      existingStudyUid: owner ?? after.StudyInstanceUID!,
    };
  }
  const now = catalog.study(study.StudyInstanceUID);
  if (now && (agree(now, study) || agree(now, patient))) return undefined;
  const reason = 'Its study was corrected to another patient, and it was not in the study then.';
  return { ...hold, conflict: 'patient-differs', reason };
}

/** Takes an object through its study's corrections, in order. They outlast the study's deletion. */
function replay(
  context: LibraryContext,
  description: Description,
  own: (keyword: Keyword) => string,
): LateArrivalDecision {
  const { state, catalog } = context;
  const { study, series, instance } = description;
  const values: Change['values'] = {};
  const removed = new Set<Keyword>();
  let person: Change['person'];
  const studyUid = (): string => values.StudyInstanceUID ?? study.StudyInstanceUID;
  const patient = (): PatientValues => patientValuesOf({ ...study, ...values });
  let doubt: Hold | undefined;
  for (let last = 0, next; (next = state.corrections.nextPrecedent(studyUid(), last)); last = next.number) {
    const applies = (next.seriesUid ?? series.SeriesInstanceUID) === series.SeriesInstanceUID;
    if (!applies || !agree(next.patient, patient())) continue;
    if (!covers(context, next, instance.SOPInstanceUID)) {
      if (next.holdsTheRest) doubt ??= holdInDoubt(context, description, next);
      continue;
    }
    doubt = undefined;
    if (person !== 'other') person = next.person ?? person;
    for (const keyword of next.removed ?? []) {
      removed.add(keyword);
      delete values[keyword];
    }
    for (const [keyword, value] of Object.entries(next.after) as [EditableKeyword, string][]) {
      const present = values[keyword] ?? (removed.has(keyword) ? '' : own(keyword));
      const former = next.before?.[keyword] ?? present;
      // A value that is neither the old nor the corrected one is left for the conflict policy.
      if (present && !(former && !valuesConflict(keyword, former, present))) continue;
      values[keyword] = value;
      removed.delete(keyword);
    }
  }
  if (doubt) return doubt;

  // The study may since have been changed in some other way. A covered object is judged as whose it is known to be.
  const now = catalog.study(studyUid());
  const isHere = catalog.instance(instance.SOPInstanceUID)?.studyUid === studyUid();
  if (now && !agree(now, patient()) && (isHere || person !== 'other')) return { action: 'none' };
  if (studyUid() !== study.StudyInstanceUID) {
    const owner = catalog.studyUidOfSeries(values.SeriesInstanceUID ?? series.SeriesInstanceUID);
    if (owner && owner !== studyUid()) return { action: 'none' };
  } else if (now && agree(now, patient())) {
    for (const keyword of indexedKeywords.study) if (values[keyword] !== now[keyword]) delete values[keyword];
  }
  const changed = Object.entries(values).filter(([keyword, value]) => own(keyword as Keyword) !== value);
  if (changed.length === 0) return { action: 'none' };
  const why = 'It arrived with values that had been corrected.';
  return {
    action: 'follow',
    studyUid: studyUid(),
    reassigns: studyUid() !== study.StudyInstanceUID || !agree(study, patient()),
    correction: {
      values: Object.fromEntries(changed),
      sequences: removalsOf([...removed]),
      person,
      reason: 'COERCE',
      author: { who: '', why },
    },
  };
}

/** Whether a correction, a rejection note or a purge may bear on an object. If not, nothing here would hold it. */
export function hasHistory({ state }: LibraryContext, { study, instance }: Description): boolean {
  return Boolean(
    state.corrections.nextPrecedent(study.StudyInstanceUID, 0) ??
    state.corrections.rejectionOf(instance.SOPInstanceUID) ??
    state.copies.purgedObject(instance.SOPInstanceUID),
  );
}

export async function ruleOn(
  context: LibraryContext,
  description: Description,
  { path }: StoredFile,
): Promise<LateArrivalDecision> {
  if (!context.state.corrections.nextPrecedent(description.study.StudyInstanceUID, 0))
    return { action: 'none' };
  using file = await openDicomFile(context.store.absolute(path));
  return replay(context, description, (keyword) => shortValue(file.dataSet, keyword));
}

/** What is already ours is never rewritten unasked, so an original that a correction outdated is held. */
export function holdOutdated(
  { catalog }: LibraryContext,
  { instance }: Description,
  lateDecision: LateArrivalDecision,
): Hold | undefined {
  if (lateDecision.action === 'hold') return lateDecision;
  // Where the study is here, the usual conflicts hold it.
  if (lateDecision.action === 'none' || !lateDecision.reassigns) return undefined;
  if (catalog.instance(instance.SOPInstanceUID) || catalog.study(lateDecision.studyUid)) return undefined;
  const reason = 'It has the patient or study that it had before it was corrected.';
  return { action: 'hold', conflict: 'patient-differs', reason, existingStudyUid: lateDecision.studyUid };
}

/** An object that a rejection note withdrew does not come back by itself. */
export function holdRejected(
  { state, catalog }: LibraryContext,
  { study, instance }: Description,
): Hold | undefined {
  const code = state.corrections.rejectionOf(instance.SOPInstanceUID);
  if (!code || catalog.instance(instance.SOPInstanceUID)) return undefined;
  const reason = `A rejection note withdrew it: ${rejectionTitles[code]}.`;
  return { action: 'hold', conflict: 'rejected', reason, existingStudyUid: study.StudyInstanceUID };
}
