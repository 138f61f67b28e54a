import type { OrderValues } from '#app/contract/orders';
import { keywordsOf, type EditedValues } from '#app/dicom/editable';
import { counted } from '../corrections/studies';
import type { Catalog, StudyRecord } from '../library/catalog';
import { PLACEHOLDER } from '../library/description';
import { ownership } from './identity';

export interface Correcting {
  kind: 'correct';
  event: string;
  /** The ID and issuer whose studies it concerns. */
  from: OrderValues;
  /** The names and birth dates that the sender has given for them. */
  known: OrderValues[];
  values: OrderValues;
  /** Settled before the first study is touched, since a half-corrected patient looks like two. */
  studyUids?: string[];
}

/** HL7 gives three parts of one script. A stored name that has those, and more, stays. */
const hasName = (stored: string, name: string): boolean =>
  stored.split('=').some((group) => group.split('^').slice(0, 3).join('^').replace(/\^+$/, '') === name);

/** What a study must be given. A message erases nothing from stored objects. */
export function editsOf(study: StudyRecord, { values }: Correcting): EditedValues {
  const indexed: EditedValues = study;
  const edits: EditedValues = {};
  for (const keyword of keywordsOf('patient')) {
    const value = values[keyword];
    if (value && value !== indexed[keyword]) edits[keyword] = value;
  }
  if (edits.PatientName && hasName(study.PatientName, edits.PatientName)) delete edits.PatientName;
  // The old issuer does not vouch for the new ID.
  if (edits.PatientID && study.IssuerOfPatientID) edits.IssuerOfPatientID = values.IssuerOfPatientID ?? '';
  // Rewriting every image is not worth an issuer or a birth time alone.
  const matters = edits.PatientID ?? edits.PatientName ?? edits.PatientBirthDate ?? edits.PatientSex;
  return matters || (edits.IssuerOfPatientID && study.IssuerOfPatientID) ? edits : {};
}

export function studiesToCorrect(
  catalog: Catalog,
  chore: Correcting,
): { studyUids: string[]; warning: string } {
  const { PatientID = '', IssuerOfPatientID = '' } = chore.from;
  const studies = catalog
    .studiesWithPatientId(PatientID)
    .filter((one) => !one.StudyInstanceUID.startsWith(PLACEHOLDER));
  const { own, doubtful } = ownership(studies, IssuerOfPatientID, chore.known);
  const differs = (study: StudyRecord): boolean => Object.keys(editsOf(study, chore)).length > 0;
  const left = doubtful.filter(differs).length;
  return {
    studyUids: own.filter(differs).map((study) => study.StudyInstanceUID),
    warning:
      left > 0
        ? `Left unchanged: ${counted(left, 'study', 'studies')} with this ID that may be another person's. Check by hand.`
        : '',
  };
}
