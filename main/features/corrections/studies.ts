import { nameWithId } from '#app/base/bidi';
import { RequestError } from '#app/base/errors';
import type { PatientRef, ValueChange } from '#app/contract/corrections/changes';
import { PLACEHOLDER } from '#app/contract/studies';
import type { Change } from '#app/dicom/change-records';
import type { Tag } from '#app/dicom/dictionary';
import { editableKeywords, type EditableKeyword, type EditedValues } from '#app/dicom/editable';
import { formatPersonName } from '#app/dicom/format';
import { contradictions, type Person } from '#app/dicom/people';
import type { Value } from '#app/dicom/write-data-set';
import type { Relocation } from '#app/objects/changes/relink';
import { openDicomFile, type OpenDicomFile } from '../../base/files/dicom-file';
import type { Catalog, InstanceRecord, StudyRecord } from '../../library/catalog';
import type { LibraryContext } from '../../library/context';
import type { Precedent } from '../../library/correction-records';
import { comparePatients } from '../../library/patients';
import type { Transfer } from '../../library/series-transfer';

export type StudyValues = Record<EditableKeyword, string>;

/** What becomes of one object. */
export interface Rewrite {
  file: InstanceRecord;
  values: Change['values'];
  /** Undefined removes a sequence. */
  sequences?: [Tag, Value | undefined][];
  relocation?: Relocation;
  person?: Change['person'];
}

/** Whether a correction gives objects to another person, and what it takes out of them. */
export type Reassignment = Pick<Precedent, 'person' | 'removed'>;

export interface Plan {
  studies: StudyRecord[];
  into: StudyRecord[];
  changes: ValueChange[];
  notes: string[];
  warnings: string[];
  rewrites: Rewrite[];
  edits: ({ study: StudyRecord; before: StudyValues; after: EditedValues } & Reassignment)[];
  move?: Transfer & { values: Change['values'] } & Reassignment;
}

export function needStudy(catalog: Catalog, uid: string): StudyRecord {
  const study = catalog.study(uid);
  if (!study) throw new RequestError('not-found', `The study ${uid} is not in the library.`);
  if (uid.startsWith(PLACEHOLDER))
    throw new RequestError('usage', 'These objects have no study UID, so they cannot be corrected.');
  return study;
}

/** Never empty. A study that the reference names comes first; otherwise the newest does. */
export function patientsStudies(catalog: Catalog, patient: PatientRef): StudyRecord[] {
  const having = (id: string): StudyRecord[] =>
    catalog
      .studiesWithPatientId(id)
      .filter(({ StudyInstanceUID }) => !StudyInstanceUID.startsWith(PLACEHOLDER));
  if ('studyUid' in patient) {
    const study = needStudy(catalog, patient.studyUid);
    const others = having(study.PatientID).filter(({ id }) => id !== study.id);
    return [study, ...others.filter((other) => comparePatients(study, other) === 'same')];
  }
  const studies = having(patient.patientId).filter(
    ({ IssuerOfPatientID }) => IssuerOfPatientID === patient.issuer,
  );
  if (studies.length === 0) throw new RequestError('not-found', 'No study has that patient ID and issuer.');
  return studies;
}

/** Opens the object from which a study's values are read: an image, where there is one. */
export function openRepresentative(
  { catalog, store }: LibraryContext,
  studyUid: string,
): Promise<OpenDicomFile> {
  const row = catalog.db.get<{ path: string }>(
    `SELECT path FROM instances JOIN series ON series.id = instances.series WHERE study = ?
     ORDER BY Rows = '', instances.id LIMIT 1`,
    needStudy(catalog, studyUid).id,
  );
  if (!row) throw new RequestError('failed', 'The study has been purged. Recall it first.');
  return openDicomFile(store.absolute(row.path));
}

/** As the worklist shows them and, for what it does not, as the study's first image has them. */
export async function studyValues(context: LibraryContext, study: StudyRecord): Promise<StudyValues> {
  const isPurged = study.NumberOfStudyRelatedInstances === 0;
  using file = isPurged ? undefined : await openRepresentative(context, study.StudyInstanceUID);
  const indexed: EditedValues = study;
  return Object.fromEntries(
    editableKeywords.map((keyword) => [keyword, indexed[keyword] ?? file?.dataSet.string(keyword) ?? '']),
  ) as StudyValues;
}

/** Changing to an ID that is in use either merges two patients or is a mistake. */
export function warnOfSharedId(catalog: Catalog, plan: Plan, study: StudyRecord, values: EditedValues): void {
  const next = { ...study, ...values };
  if (study.PatientID && !next.PatientID) plan.warnings.push('Without an ID, a study has no priors.');
  if (comparePatients(study, next) === 'same') return;
  const others = catalog
    .studiesWithPatientId(next.PatientID)
    .filter(({ id }) => !plan.studies.some((one) => one.id === id));
  const twin = others.find((other) => comparePatients(other, next) === 'same');
  const other = twin ?? (next.PatientID === study.PatientID ? undefined : others[0]);
  if (!other) return;
  const whose = `${formatPersonName(other.PatientName) || 'a patient with no name'}, who has the ID ${next.PatientID}`;
  plan.warnings.push(twin ? `This joins ${whose}.` : `The library also has ${whose} but other details.`);
}

/** A PACS or RIS files a study under the order that its accession number names, whoever's that is. */
export function warnOfSharedAccession(
  { catalog, observer }: LibraryContext,
  plan: Plan,
  study: StudyRecord,
  values: EditedValues,
): void {
  const next = { ...study, ...values };
  const number = next.AccessionNumber;
  if (!number || (number === study.AccessionNumber && contradictions(study, next) === 0)) return;
  const isOther = (one: Person): boolean => contradictions(one, next) > 0;
  const owner = catalog
    .studiesWithAccessionNumber(number)
    .find((one) => isOther(one) && !plan.edits.some((edit) => edit.study.id === one.id));
  // The order may still have the spelling that is being corrected.
  const other =
    owner ??
    observer
      .ordersWith?.('AccessionNumber', number)
      .find((one) => isOther(one) && one.PatientID !== next.PatientID);
  if (!other) return;
  const whose = nameWithId(formatPersonName(other.PatientName ?? ''), other.PatientID ?? '');
  plan.warnings.push(
    `The accession number ${number} is that of ${owner ? 'a study' : 'an order'} of ${whose}.`,
  );
}
