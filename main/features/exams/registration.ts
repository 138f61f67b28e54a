import { RequestError } from '#app/base/errors';
import { Entries, identityKeys, SeriesEntries } from '#app/contract/exams/entries';
import type { Admission, Exam } from '#app/contract/exams/exams';
import { formatDate, formatPersonName, localDateTime } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { createUid, isPlausibleUid } from '#app/dicom/uid';
import type { Catalog } from '../../library/catalog';
import { patientKeywords, type PatientValues } from '../../library/description';
import { conflictingFields } from '../../library/patients';

const patientOf = (values: Match): PatientValues =>
  Object.fromEntries(patientKeywords.map((keyword) => [keyword, values[keyword] ?? ''])) as PatientValues;

export const arePeopleApart = (a: Match, b: PatientValues): boolean =>
  conflictingFields(patientOf(a), b, ['PatientName', 'PatientID', 'PatientBirthDate', 'PatientSex']).length >
  0;

export function describePatient({
  PatientName = '',
  PatientID,
  PatientBirthDate,
}: Partial<PatientValues>): string {
  const facts = [PatientID && `ID ${PatientID}`, PatientBirthDate && `born ${formatDate(PatientBirthDate)}`];
  return `${formatPersonName(PatientName) || 'No name'} (${facts.filter(Boolean).join(', ') || 'no ID'})`;
}

function valuesOf({ item, registration }: Admission): Match {
  const fixed = (key: string): boolean => (identityKeys as readonly string[]).includes(key) && !!item[key];
  const entered = Object.entries(registration).filter(([key, value]) => value && !fixed(key));
  return { ...item, ...Object.fromEntries(entered) };
}

/** What the operator should know before starting, in sentences. */
export function doubtsAbout(
  admission: Admission,
  catalog: Catalog,
  examsOf: (uid: string) => Exam[],
): string[] {
  const values = valuesOf(admission);
  const { PatientID, StudyInstanceUID = '', ScheduledProcedureStepStartDate: day } = values;
  const namesakes = (PatientID ? catalog.studiesWithPatientId(PatientID) : [])
    .filter(
      ({ IssuerOfPatientID: issuer }) =>
        !issuer || !values.IssuerOfPatientID || issuer === values.IssuerOfPatientID,
    )
    .filter((study) => arePeopleApart(values, study))
    .map(
      (study) =>
        `The library has this patient ID for someone else: ${describePatient(study)}, sex ${study.PatientSex || 'unknown'}.`,
    );
  const done = examsOf(StudyInstanceUID).findLast(
    (exam) =>
      exam.state === 'COMPLETED' && exam.values.ScheduledProcedureStepID === values.ScheduledProcedureStepID,
  );
  const { Modality: ordered, ScheduledProcedureStepStatus: status = '' } = admission.item;
  return [
    ...[...new Set(namesakes)].slice(0, 3),
    done &&
      `This step was already completed here on ${formatDate(done.start.date)}. New images join its study.`,
    /^(CANCELL?ED|DISCONTINUED|STARTED|COMPLETED)$/.test(status) &&
      !done &&
      `The worklist has this step as ${status.toLowerCase()}.`,
    day && day !== localDateTime(new Date()).date && `It is scheduled for ${formatDate(day)}, not for today.`,
    ordered && !['RF', 'XA', 'OT'].includes(ordered) && `It is an order for ${ordered}.`,
  ].filter((doubt): doubt is string => !!doubt);
}

/** An exam that begins now. It joins its study if the library or an earlier exam has that. */
export function newExam(admission: Admission, catalog: Catalog, examsOf: (uid: string) => Exam[]): Exam {
  const values = valuesOf(admission);
  if (!values.PatientName || !values.PatientID)
    throw new RequestError('usage', 'An exam needs the patient’s name and ID.');
  const studyUid = values.StudyInstanceUID || createUid();
  if (!isPlausibleUid(studyUid))
    throw new RequestError(
      'usage',
      'The item’s study UID is not valid. Register the patient as unscheduled.',
    );
  const stored = catalog.study(studyUid);
  if (stored && arePeopleApart(values, stored))
    throw new RequestError(
      'failed',
      `The library has this item’s study under another patient: ${describePatient(stored)}. Correct the study or the order first.`,
    );
  const start = localDateTime(new Date());
  // Twelve digits of time and four at random fill an SH.
  const stepId = `${start.date.slice(2)}${start.time}${createUid().slice(-4)}`;
  const earlier = stored ?? examsOf(studyUid)[0]?.values;
  const physician = SeriesEntries.shape.PerformingPhysicianName.safeParse(
    values.ScheduledPerformingPhysicianName,
  );
  return {
    id: createUid(),
    state: 'IN PROGRESS',
    values: {
      ...values,
      Modality: values.Modality || 'RF',
      StudyInstanceUID: studyUid,
      StudyID: earlier?.StudyID || values.RequestedProcedureID || stepId,
      StudyDate: earlier?.StudyDate || start.date,
      StudyTime: earlier?.StudyDate ? (earlier.StudyTime ?? '') : start.time,
      StudyDescription: values.StudyDescription || (values.RequestedProcedureDescription ?? ''),
    },
    source: admission.source,
    stepId,
    start,
    entries: Entries.parse({ PerformingPhysicianName: physician.data }),
    series: [],
    told: [],
    jobIds: [],
  };
}
