import type { Match } from '#app/dicom/match';
import type { PatientField } from '#app/contract/settings';
import { foldText, nameGroups, valuesConflict } from '#app/dicom/matching';

export type Person = Partial<Record<PatientField | 'IssuerOfPatientID', string>>;

/** Family and given name in each script. HL7 and modalities differ freely on the rest, and on accents. */
const namesOf = ({ PatientName = '' }: Person): string[] =>
  nameGroups(foldText(PatientName))
    .map((group) =>
      group
        .split('^')
        .slice(0, 2)
        .join(' ')
        .replace(/[\s,.'-]+/g, ' ')
        .trim(),
    )
    .filter(Boolean);

const sameName = (a: Person, b: Person): boolean => namesOf(a).some((name) => namesOf(b).includes(name));
const differ = (field: PatientField, a: Person, b: Person): boolean =>
  field === 'PatientName'
    ? namesOf(a).length > 0 && namesOf(b).length > 0 && !sameName(a, b)
    : valuesConflict(field, a[field] ?? '', b[field] ?? '');
const sameBirth = (a: Person, b: Person): boolean =>
  Boolean(a.PatientBirthDate && b.PatientBirthDate) && !differ('PatientBirthDate', a, b);

export const otherIssuer = (a: Person, b: Person): boolean =>
  Boolean(a.IssuerOfPatientID && b.IssuerOfPatientID) && a.IssuerOfPatientID !== b.IssuerOfPatientID;

/** The fields on which two records contradict each other. An ID from another issuer is another ID. */
export function disagreements(a: Person, b: Person): PatientField[] {
  const fields = (['PatientName', 'PatientBirthDate'] as const).filter((field) => differ(field, a, b));
  const otherId = (a.PatientID ?? '') !== (b.PatientID ?? '') || otherIssuer(a, b);
  const otherSex = [a.PatientSex, b.PatientSex].sort().join() === 'F,M';
  return [
    ...(otherId ? (['PatientID'] as const) : []),
    ...fields,
    ...(otherSex ? (['PatientSex'] as const) : []),
  ];
}

/** A different name counts as the same person only if the known birth date matches. */
export const isStranger = (known: Person, given: Person): boolean =>
  differ('PatientName', known, given) && Boolean(known.PatientBirthDate) && !sameBirth(known, given);

/**
 * Of the studies that bear a patient's ID, those that are shown to be the patient's, and those that may not be.
 * An ID alone shows nothing: discs from elsewhere reuse them. `known` are the names and birth dates that the
 * sender has given for the ID, now or before.
 */
export function ownership<Study extends Person>(
  studies: readonly Study[],
  issuer: string,
  known: readonly Match[],
): { own: Study[]; doubtful: Study[] } {
  const candidates = studies.filter((study) => !otherIssuer(study, { IssuerOfPatientID: issuer }));
  const agree = (a: Person, b: Person): boolean =>
    !differ('PatientName', a, b) && !differ('PatientBirthDate', a, b);
  const onePerson = candidates.every((a) => candidates.every((b) => agree(a, b)));
  const isOwn = (study: Study): boolean => {
    if (study.IssuerOfPatientID && !issuer) return false;
    if (known.some((one) => sameName(study, one) && agree(study, one))) return true;
    if (!onePerson) return false;
    // The message corrects the name or the birth date, and the other vouches for it.
    if (known.some((one) => sameName(study, one) || sameBirth(study, one))) return true;
    return Boolean(study.IssuerOfPatientID) && !known.some((one) => differ('PatientBirthDate', study, one));
  };
  const own = candidates.filter(isOwn);
  return { own, doubtful: candidates.filter((study) => !own.includes(study)) };
}
