import { createHash } from 'node:crypto';
import { RequestError } from '#app/base/errors';
import type { Changes, CorrectionPlan, PatientRef } from '#app/contract/corrections/changes';
import { editable, entriesOf, isEditable, valueFault, type EditedValues } from '#app/dicom/editable';
import { areTwoPeople, contradictions, leftBehind } from '#app/dicom/people';
import { counted } from '#app/base/counted';
import type { Catalog, StudyRecord } from '../../library/catalog';
import { removalsOf } from '../../library/corrections';
import type { Library } from '../../library/library';
import { patientValuesOf } from '../../library/patients';
import { planMove } from './move';
import {
  needStudy,
  patientsStudies,
  studyValues,
  warnOfSharedAccession,
  warnOfSharedId,
  type Plan,
  type Reassignment,
} from './studies';

function checked(values: EditedValues): EditedValues {
  for (const [keyword, value] of entriesOf(values)) {
    const fault = isEditable(keyword) ? valueFault(keyword, value) : `${String(keyword)} cannot be edited.`;
    if (fault) throw new RequestError('usage', fault);
  }
  return values;
}

const ofPatient = (values: EditedValues): EditedValues =>
  Object.fromEntries(entriesOf(values).filter(([keyword]) => editable[keyword].level === 'patient'));

/**
 * What is known of whether the patient stays one person. `vouched` is for a merge, and for the RIS's word on its own
 * patient; `misfiled` for a study that is said to be someone else's.
 */
type Claim = 'vouched' | 'misfiled' | 'none';

function reassignmentOf(study: StudyRecord, after: EditedValues, claim: Claim): Reassignment {
  const next = { ...study, ...after };
  const changes = contradictions(study, next);
  if (changes === 0) return {};
  if (claim === 'vouched' || (claim === 'none' && changes === 1)) return { person: 'same' };
  const removed = leftBehind(study, next).filter((keyword) => !(keyword in after));
  return { person: 'other', removed };
}

async function planEdits(
  library: Library,
  edits: [StudyRecord, EditedValues][],
  claim: Claim,
): Promise<Plan> {
  const plan: Plan = { studies: [], into: [], changes: [], notes: [], warnings: [], rewrites: [], edits: [] };
  for (const [study, after] of edits) {
    const before = await studyValues(library, study);
    const { person, removed = [] } = reassignmentOf(study, after, claim);
    plan.studies.push(study);
    plan.edits.push({ study, before, after, person, removed });
    const sequences = [...removalsOf(removed)];
    for (const file of library.catalog.instancesOfStudy(study.StudyInstanceUID))
      plan.rewrites.push({ file, values: after, sequences, person });
    for (const [keyword, value] of entriesOf(after)) {
      const listed = plan.changes.some((one) => one.keyword === keyword && one.before === before[keyword]);
      if (!listed && before[keyword] !== value)
        plan.changes.push({ keyword, before: before[keyword], after: value });
    }
  }
  return plan;
}

function noteNamesakes(catalog: Catalog, plan: Plan): void {
  const { PatientID } = plan.studies[0]!;
  const left = catalog
    .studiesWithPatientId(PatientID)
    .filter(({ id }) => ![...plan.studies, ...plan.into].some((study) => study.id === id));
  if (left.length > 0)
    plan.notes.push(
      `Left unchanged: ${counted(left.length, 'other study', 'other studies')} with the ID ${PatientID}.`,
    );
}

async function planEdit(
  library: Library,
  patient: PatientRef,
  given: EditedValues,
  { alone = false, vouched = false },
): Promise<Plan> {
  if (entriesOf(given).length === 0) throw new RequestError('usage', 'No attribute was given a value.');
  const shared = ofPatient(checked(given));
  const touchesPatient = entriesOf(shared).length > 0;
  const studies = patientsStudies(library.catalog, patient).slice(
    0,
    alone || !touchesPatient ? 1 : undefined,
  );
  const claim = vouched ? 'vouched' : alone ? 'misfiled' : 'none';
  // The order was the other patient's, and a PACS or RIS would file the study under it.
  const leavesOrder = claim === 'misfiled' && areTwoPeople(studies[0]!, { ...studies[0]!, ...given });
  const values = leavesOrder ? { AccessionNumber: '', ...given } : given;
  const plan = await planEdits(
    library,
    studies.map((study, i) => [study, i === 0 ? values : shared]),
    claim,
  );
  if (plan.edits.some(({ removed = [] }) => removed.length > 0))
    plan.notes.push(
      'Whatever else the objects say of the former patient, such as an address or other IDs, is removed.',
    );
  const changed = (keyword: string): boolean => plan.changes.some((one) => one.keyword === keyword);
  if (touchesPatient) noteNamesakes(library.catalog, plan);
  warnOfSharedId(library.catalog, plan, studies[0]!, values);
  warnOfSharedAccession(library, plan, studies[0]!, values);
  if (
    (changed('PatientBirthDate') || changed('StudyDate')) &&
    !changed('PatientAge') &&
    studies.some((one) => one.PatientAge)
  )
    plan.notes.push('The age that the objects state stays as it is. It can be edited with each study.');
  const isUnborn = (study: StudyRecord, i: number): boolean => {
    const { PatientBirthDate, StudyDate } = { ...study, ...(i === 0 ? values : shared) };
    return StudyDate !== '' && PatientBirthDate > StudyDate;
  };
  // It is only a warning, since a fetus's study may be filed under the child.
  if (!vouched && (changed('PatientBirthDate') || changed('StudyDate')) && studies.some(isUnborn))
    plan.warnings.push('The patient would be born after a study was made.');
  if (changed('PatientWeight') || changed('PatientSize'))
    plan.notes.push('SUVs will follow the new value. Those in saved reports and states stay as they are.');
  return plan;
}

async function planMerge(library: Library, from: PatientRef, to: PatientRef): Promise<Plan> {
  const into = patientsStudies(library.catalog, to);
  const survivor = patientValuesOf(into[0]!);
  const studies = patientsStudies(library.catalog, from).filter(
    ({ id }) => !into.some((one) => one.id === id),
  );
  if (studies.length === 0) throw new RequestError('usage', 'These are already one patient.');
  if (!survivor.PatientID)
    throw new RequestError('usage', 'The patient to keep has no ID. Give them one first.');
  const plan = await planEdits(
    library,
    studies.map((study) => [study, survivor]),
    'vouched',
  );
  plan.into = into;
  noteNamesakes(library.catalog, plan);
  for (const { keyword, before, after } of plan.changes) {
    if (before && (keyword === 'PatientBirthDate' || keyword === 'PatientSex'))
      plan.warnings.push(
        after
          ? `${editable[keyword].label} differs, so these may be two people.`
          : `${editable[keyword].label} will be cleared, since the patient who is kept has none.`,
      );
  }
  return plan;
}

/**
 * Works out a correction, and changes nothing. `newStudyUid` is for a series that starts a study. `vouched` is for a
 * change that the RIS makes to its own patient, who therefore stays one person.
 */
export async function planCorrection(
  library: Library,
  changes: Changes,
  newStudyUid: string,
  vouched = false,
): Promise<Plan> {
  switch (changes.kind) {
    case 'patient': {
      const stray = entriesOf(checked(changes.values)).find(
        ([keyword]) => editable[keyword].level !== 'patient',
      );
      if (stray) throw new RequestError('usage', `${stray[0]} belongs to a study, not to a patient.`);
      return planEdit(library, changes.patient, changes.values, { vouched });
    }
    case 'study':
      return planEdit(library, { studyUid: changes.studyUid }, changes.values, {
        alone: changes.alone,
        vouched,
      });
    case 'merge':
      return planMerge(library, changes.from, changes.into);
    case 'move': {
      const values = checked(changes.values ?? {});
      if (changes.studyUid && entriesOf(values).length > 0)
        throw new RequestError('usage', 'A series takes the values of the study that it joins.');
      const target = changes.studyUid
        ? needStudy(library.catalog, changes.studyUid)
        : { newStudyUid, values };
      return planMove(library, changes.seriesUid, target, changes.rejection !== undefined);
    }
  }
}

export function showPlan(
  library: Library,
  { studies, into, changes, notes, warnings }: Plan,
): CorrectionPlan {
  const who = [studies, into].map((side) => side.map((one) => [one.StudyInstanceUID, patientValuesOf(one)]));
  return {
    studies: studies.map((study) => library.toRow(study)),
    into: into.map((study) => library.toRow(study)),
    changes,
    notes,
    warnings,
    seal: createHash('sha256')
      .update(JSON.stringify([who, changes, notes, warnings]))
      .digest('hex'),
  };
}
