import type { OrderValues } from '#app/contract/orders/orders';
import { PLACEHOLDER } from '#app/contract/studies';
import { isEditable, keywordsOf, valueFault, type EditedValues } from '#app/dicom/editable';
import { counted } from '#app/base/counted';
import type { Catalog, StudyRecord } from '../../library/catalog';
import { patientKeywords } from '../../library/description';
import { disagreements, ownership } from '../../library/patient-identity';
import { patientValuesOf } from '../../library/patients';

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

const partsOf = (name: string): string[][] => name.split('=').map((group) => group.split('^'));

/** A stored name stays if only a title, a suffix or a further script is on one side alone. */
function hasName(stored: string, name: string): boolean {
  const [ours, theirs] = [partsOf(stored), partsOf(name)];
  const same = (a: string[], b: string[]): boolean =>
    [0, 1, 2].every((i) => (a[i] ?? '') === (b[i] ?? '')) && (!a[4] || !b[4] || a[4] === b[4]);
  const given = theirs.filter((parts) => parts.some(Boolean));
  const isStored = (parts: string[]): boolean => ours.some((own) => same(own, parts));
  return (
    given.some(isStored) &&
    theirs.every((parts, i) => !parts.some(Boolean) || !ours[i]?.some(Boolean) || isStored(parts))
  );
}

const isMerge = ({ from, values }: Correcting): boolean =>
  from.PatientID !== values.PatientID || from.IssuerOfPatientID !== values.IssuerOfPatientID;

/** What a study must be given. A message erases no name or date from stored objects. */
export function editsOf(study: StudyRecord, update: Correcting): EditedValues {
  const { values } = update;
  const indexed: EditedValues = study;
  const edits: EditedValues = {};
  for (const keyword of keywordsOf('patient')) {
    const value = values[keyword];
    if (value && value !== indexed[keyword]) edits[keyword] = value;
  }
  if (edits.PatientName && hasName(study.PatientName, edits.PatientName)) delete edits.PatientName;
  // An issuer on some of a patient's studies only would part them from their priors.
  delete edits.IssuerOfPatientID;
  if (isMerge(update) && study.IssuerOfPatientID !== values.IssuerOfPatientID)
    edits.IssuerOfPatientID = values.IssuerOfPatientID ?? '';
  // Senders repeat other names and the like in every update, and those alone rewrite nothing.
  return patientKeywords.some((keyword) => keyword in edits) ? edits : {};
}

const studiesOf = (catalog: Catalog, { PatientID = '' }: OrderValues): StudyRecord[] =>
  catalog.studiesWithPatientId(PatientID).filter((one) => !one.StudyInstanceUID.startsWith(PLACEHOLDER));

/** What is on record may be something that no correction would write, and that must not stop a merge. */
export const writable = (values: OrderValues): OrderValues =>
  Object.fromEntries(
    Object.entries(values).filter(([key, value]) => !isEditable(key) || !valueFault(key, value)),
  );

/** Merged studies must be spelt as the survivor's are, or they would not be each other's priors. */
function asStored(catalog: Catalog, update: Correcting): OrderValues {
  const { values } = update;
  const model =
    isMerge(update) &&
    update.from.PatientID !== values.PatientID &&
    studiesOf(catalog, values).find((one) => disagreements(one, values).length === 0);
  if (!model) return values;
  const stored = Object.entries(patientValuesOf(model)).filter(([, value]) => value);
  return { ...values, ...writable(Object.fromEntries(stored)), IssuerOfPatientID: model.IssuerOfPatientID };
}

/** The update with its studies and their values settled. */
export function planned(
  catalog: Catalog,
  given: Correcting,
): { plan: Required<Correcting>; warning: string } {
  const update = { ...given, values: asStored(catalog, given) };
  const { own, doubtful } = ownership(
    studiesOf(catalog, update.from),
    update.from.IssuerOfPatientID ?? '',
    update.known,
  );
  const differs = (study: StudyRecord): boolean => Object.keys(editsOf(study, update)).length > 0;
  const left = doubtful.filter(differs).length;
  return {
    plan: { ...update, studyUids: own.filter(differs).map((study) => study.StudyInstanceUID) },
    warning:
      left > 0
        ? `Left unchanged: ${counted(left, 'study', 'studies')} with this ID that may be another person's. Check by hand.`
        : '',
  };
}
