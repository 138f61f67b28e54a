import type { LibraryPatient } from '#app/contract/importing';
import { LIBRARY, StudyQuery } from '#app/contract/studies';
import { foldText } from '#app/dicom/matching';
import type { Patient } from '#app/view/study-row';
import type { Catalog, StudyRecord } from '../catalog';
import { toPatient } from '../patients';
import { searchStudies } from '../search';
import { nameKeyOf } from '../search-keys';

const MOST_OFFERED = 20;
const MOST_STUDIES = 1000;

type PatientKeys = Pick<Patient, 'patientName' | 'patientId' | 'birthDate'>;

const wordsOf = (name: string): string[] => foldText(name).match(/[\p{L}\p{N}]{2,}/gu) ?? [];

function distinct(found: readonly { study: StudyRecord; why: string }[]): LibraryPatient[] {
  const patients = new Map<string, LibraryPatient>();
  for (const { study, why } of found) {
    const patient = toPatient(study);
    const key = JSON.stringify(patient);
    if (!patients.has(key) && (patient.patientId || patient.patientName))
      patients.set(key, { ...patient, studyUid: study.StudyInstanceUID, why });
  }
  return [...patients.values()].slice(0, MOST_OFFERED);
}

export function searchPatients(catalog: Catalog, text: string): LibraryPatient[] {
  const query = StudyQuery.parse({ source: LIBRARY, text, withoutDescriptions: true, limit: MOST_STUDIES });
  return distinct(searchStudies(catalog, query).map((study) => ({ study, why: '' })));
}

/** The likeliest first. A birth date alone is no match. Each reason also names the values that differ. */
export function likelyPatients({ db }: Catalog, like: PatientKeys): LibraryPatient[] {
  const where = (column: string, value: string): StudyRecord[] =>
    value ? db.all(`SELECT * FROM studies WHERE ${column} = ? LIMIT ${MOST_STUDIES}`, value) : [];
  const words = wordsOf(like.patientName);
  const nameKey = words.length > 0 ? nameKeyOf(like.patientName) : '';
  const found = [
    ...where('PatientID', like.patientId),
    ...where('nameKey', nameKey),
    ...where('PatientBirthDate', like.birthDate),
  ].flatMap((study) => {
    const sameName = nameKey !== '' && nameKeyOf(study.PatientName) === nameKey;
    const similar = wordsOf(study.PatientName).some((word) => words.includes(word));
    const sameId = like.patientId !== '' && study.PatientID === like.patientId;
    const born =
      like.birthDate && study.PatientBirthDate ? (study.PatientBirthDate === like.birthDate ? 1 : -1) : 0;
    if (!sameId && !sameName && !similar) return [];
    const why = [
      sameId && 'same ID',
      sameName ? 'same name' : similar ? 'similar name' : 'another name',
      born !== 0 && (born > 0 ? 'same birth date' : 'another birth date'),
    ];
    const score = Number(sameId) * 2 + (sameName ? 3 : Number(similar)) + born * 3;
    return { study, score, why: why.filter(Boolean).join(', ') };
  });
  return distinct(found.sort((a, b) => b.score - a.score));
}
