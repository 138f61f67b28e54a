import type { Keyword } from './dictionary';
import { foldText, nameGroups, valuesConflict } from './matching';

export type Person = Partial<Record<'PatientName' | 'PatientID' | 'PatientBirthDate', string>>;

/** What an object may say of its patient besides name, ID, issuer, birth date, sex, age, weight and height. */
// prettier-ignore
export const personalKeywords = [
  'PatientBirthTime', 'OtherPatientNames', 'PatientComments', 'OtherPatientIDs', 'OtherPatientIDsSequence',
  'IssuerOfPatientIDQualifiersSequence', 'ReferencedPatientSequence', 'ReferencedPatientAliasSequence',
  'ReferencedPatientPhotoSequence', 'PatientBirthName', 'PatientMotherBirthName', 'PatientAddress',
  'PatientTelephoneNumbers', 'PatientTelecomInformation', 'PatientBirthDateInAlternativeCalendar',
  'PatientInsurancePlanCodeSequence', 'MedicalRecordLocator', 'CountryOfResidence', 'RegionOfResidence',
  'MilitaryRank', 'BranchOfService', 'ResponsiblePerson', 'ResponsiblePersonRole', 'EthnicGroup',
  'PatientReligiousPreference', 'Occupation', 'MedicalAlerts', 'Allergies', 'SmokingStatus', 'PregnancyStatus',
  'LastMenstrualDate', 'SpecialNeeds', 'PatientState', 'AdditionalPatientHistory', 'AdmissionID',
  'IssuerOfAdmissionID', 'IssuerOfAdmissionIDSequence', 'ServiceEpisodeID', 'AdmittingDiagnosesDescription',
  'AdmittingDiagnosesCodeSequence', 'CurrentPatientLocation', 'PatientInstitutionResidence', 'VisitComments',
] as const satisfies Keyword[];

/** What ties an object to an order, besides its accession number. */
// prettier-ignore
export const orderKeywords = [
  'RequestAttributesSequence', 'ReferencedRequestSequence', 'ReferencedStudySequence',
  'IssuerOfAccessionNumberSequence', 'PlacerOrderNumberImagingServiceRequest',
  'FillerOrderNumberImagingServiceRequest', 'RequestedProcedureID', 'ScheduledProcedureStepID',
] as const satisfies Keyword[];

/** Family and given name alone, in which systems agree. */
const shortName = (name = ''): string =>
  nameGroups(foldText(name))
    .map((group) => group.split('^').slice(0, 2).join('^'))
    .join('=');

/** On how many of name, ID and birth date two records contradict each other. */
export function contradictions(a: Person, b: Person): number {
  return [
    valuesConflict('PatientName', shortName(a.PatientName), shortName(b.PatientName)),
    valuesConflict('PatientID', a.PatientID ?? '', b.PatientID ?? ''),
    valuesConflict('PatientBirthDate', a.PatientBirthDate ?? '', b.PatientBirthDate ?? ''),
  ].filter(Boolean).length;
}

/** One contradiction may be a slip of the keyboard. Two are taken for two people. */
export const areTwoPeople = (a: Person, b: Person): boolean => contradictions(a, b) >= 2;

/** What no longer holds for an object that takes another's details: the rest of the person, and the old order. */
export function leftBehind(
  from: Person & { AccessionNumber: string },
  to: Person & { AccessionNumber: string },
): Keyword[] {
  if (!areTwoPeople(from, to)) return [];
  const keepsOrder = from.AccessionNumber !== '' && from.AccessionNumber === to.AccessionNumber;
  return [...personalKeywords, ...(keepsOrder ? [] : orderKeywords)];
}
