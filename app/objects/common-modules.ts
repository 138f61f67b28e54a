import { copyValue } from '../dicom/copy-value';
import type { DataSet } from '../dicom/data-set';
import { UNICODE } from '../dicom/decode-text';
import type { Keyword } from '../dicom/dictionary';
import { localDateTime, normalizeDate } from '../dicom/format';
import { IMPLEMENTATION_CLASS_UID, PRODUCT_NAME, PRODUCT_VERSION } from '../dicom/identity';
import { createUid } from '../dicom/uid';
import type { Attributes } from '../dicom/write-data-set';

/** Who makes an object, where and when. */
export interface Authorship {
  /** A DICOM person name. */
  user: string;
  role: string;
  stationName: string;
  deviceSerialNumber: string;
  /** Used where the source names none. */
  institution: string;
  at: Date;
}

/** Type 2: written empty where the source lacks them. */
// prettier-ignore
const alwaysCopied: Keyword[] = [
  'PatientName', 'PatientID', 'PatientBirthDate', 'PatientSex', 'StudyInstanceUID', 'StudyDate', 'StudyTime',
  'ReferringPhysicianName', 'StudyID', 'AccessionNumber',
];

// prettier-ignore
const copiedIfPresent: Keyword[] = [
  'IssuerOfPatientID', 'IssuerOfPatientIDQualifiersSequence', 'OtherPatientIDsSequence', 'ReferencedPatientSequence',
  'PatientSpeciesDescription', 'PatientSpeciesCodeSequence', 'PatientBreedDescription', 'PatientBreedCodeSequence',
  'BreedRegistrationSequence', 'ResponsiblePerson', 'ResponsiblePersonRole', 'ResponsibleOrganization',
  'PatientSexNeutered', 'PatientIdentityRemoved', 'DeidentificationMethod', 'DeidentificationMethodCodeSequence',
  'PatientAge', 'PatientSize', 'PatientWeight', 'AdditionalPatientHistory', 'StudyDescription',
  'NameOfPhysiciansReadingStudy', 'IssuerOfAccessionNumberSequence', 'StudyStatusID', 'StudyPriorityID', 'ReasonForStudy',
  'RequestingPhysician', 'RequestingService', 'StudyComments', 'CurrentPatientLocation', 'InstitutionName',
  'InstitutionAddress', 'InstitutionalDepartmentName', 'SyntheticData',
];

function ageAtStudy(source: DataSet): string | undefined {
  const [born, seen] = [
    normalizeDate(source.string('PatientBirthDate')),
    normalizeDate(source.string('StudyDate')),
  ];
  if (!born || !seen || seen < born) return undefined;
  const monthOf = (date: string): number => Number(date.slice(0, 4)) * 12 + Number(date.slice(4, 6));
  const dayOf = (date: string): number =>
    Date.UTC(Number(date.slice(0, 4)), Number(date.slice(4, 6)) - 1, Number(date.slice(6))) / 86_400_000;
  const months = monthOf(seen) - monthOf(born) - (seen.slice(6) < born.slice(6) ? 1 : 0);
  const [count, unit] =
    months >= 24
      ? [Math.floor(months / 12), 'Y']
      : months >= 1
        ? [months, 'M']
        : [dayOf(seen) - dayOf(born), 'D'];
  return String(Math.min(count, 999)).padStart(3, '0') + unit;
}

export interface NewObject {
  sopClassUid: string;
  modality: string;
  seriesNumber: number;
  seriesDescription: string;
}

/** The patient, study, series, equipment and SOP common modules of a new object in the source's study. */
export function commonModules(source: DataSet, object: NewObject, authorship: Authorship): Attributes {
  if (!source.has('StudyInstanceUID'))
    throw new Error('The image has no study UID, so nothing can be saved with it.');
  const { date, time } = localDateTime(authorship.at);
  const copied = Object.fromEntries([
    ...alwaysCopied.map((keyword) => [keyword, copyValue(source, keyword) ?? '']),
    ...copiedIfPresent.map((keyword) => [keyword, copyValue(source, keyword)]),
  ]) as Attributes;
  return {
    ...copied,
    // `encodeFile` moves to UTF-8 when the text needs it.
    SpecificCharacterSet: source.declaredCharacterSet === UNICODE ? UNICODE : 'ISO_IR 100',
    PatientAge: ageAtStudy(source) ?? copied.PatientAge,
    InstitutionName: source.has('InstitutionName')
      ? copied.InstitutionName
      : authorship.institution || undefined,

    Modality: object.modality,
    SeriesInstanceUID: createUid(),
    SeriesNumber: object.seriesNumber,
    SeriesDate: date,
    SeriesTime: time,
    SeriesDescription: [...object.seriesDescription.replace(/[\\\p{Cc}]/gu, ' ')].slice(0, 64).join(''),

    Manufacturer: PRODUCT_NAME,
    ManufacturerModelName: PRODUCT_NAME,
    SoftwareVersions: PRODUCT_VERSION,
    StationName: authorship.stationName,
    DeviceSerialNumber: authorship.deviceSerialNumber,

    SOPClassUID: object.sopClassUid,
    SOPInstanceUID: createUid(),
    InstanceNumber: 1,
    InstanceCreatorUID: IMPLEMENTATION_CLASS_UID,
    InstanceCreationDate: date,
    InstanceCreationTime: time,
  };
}
