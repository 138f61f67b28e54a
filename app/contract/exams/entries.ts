import { z } from 'zod';
import { valueFault, type EditableKeyword } from '../../dicom/editable';
import { fromTyped } from '../../dicom/typed-values';
import { textLine } from '../names';

/** CID 9301, the part of CID 9300 that is for modalities. All are DCM codes. */
export const discontinuationReasons = {
  '110500': 'Doctor canceled procedure',
  '110501': 'Equipment failure',
  '110502': 'Incorrect procedure ordered',
  '110503': 'Patient allergic to media/contrast',
  '110504': 'Patient died',
  '110505': 'Patient refused to continue procedure',
  '110506': 'Patient taken for treatment or surgery',
  '110507': 'Patient did not arrive',
  '110508': 'Patient pregnant',
  '110509': 'Change of procedure for correct charging',
  '110510': 'Duplicate order',
  '110511': 'Nursing unit cancel',
  '110512': 'Incorrect side ordered',
  '110513': 'Discontinued for unspecified reason',
  '110514': 'Incorrect worklist entry selected',
  '110515': 'Patient condition prevented continuing',
  '110516': 'Equipment change',
} as const;
export type Reason = keyof typeof discontinuationReasons;
export const Reason = z.enum(Object.keys(discontinuationReasons) as Reason[]);

// prettier-ignore
export const unpairedParts = [
  'SKULL', 'HEAD', 'JAW', 'NECK', 'CSPINE', 'TSPINE', 'LSPINE', 'SSPINE', 'COCCYX', 'CHEST', 'HEART', 'ABDOMEN', 'PELVIS',
] as const;
// prettier-ignore
export const bodyParts = [
  ...unpairedParts, 'BREAST', 'CLAVICLE', 'HIP', 'SHOULDER', 'ARM', 'ELBOW', 'HAND', 'LEG', 'KNEE', 'ANKLE', 'FOOT',
  'EXTREMITY',
] as const;

/** Text that is checked as the edit form checks `keyword`. */
const like = (keyword: EditableKeyword): z.ZodDefault<z.ZodString> =>
  z
    .string()
    .trim()
    .max(10_240)
    .superRefine((value, context) => {
      const fault = valueFault(keyword, value, 'It');
      if (fault) context.addIssue(fault.replace(/\.$/, ''));
    })
    .default('');
const line = (length: number): z.ZodDefault<z.ZodString> => textLine(length).default('');
const name = like('PatientName');
/** `Doe, Jane` is understood. */
const staffName = z
  .string()
  .overwrite((typed) => fromTyped('PN', typed))
  .pipe(name.unwrap())
  .default('');

/** Who the patient is, and for which request. What a worklist item states of these cannot be changed. */
export const identityKeys = [
  'PatientName',
  'PatientID',
  'IssuerOfPatientID',
  'PatientBirthDate',
  'PatientSex',
  'AccessionNumber',
] as const;

/** What the operator enters before an exam. Empty keeps the worklist's value. */
export const Registration = z.object({
  PatientName: name,
  PatientID: line(64),
  IssuerOfPatientID: line(64),
  PatientBirthDate: like('PatientBirthDate'),
  PatientSex: like('PatientSex'),
  AccessionNumber: line(16),
  Modality: z
    .string()
    .trim()
    .regex(/^[A-Z0-9_]{0,16}$/, 'Give a modality in capitals, such as RF')
    .default(''),
  StudyDescription: line(64),
  ReferringPhysicianName: name,
  PatientSize: like('PatientSize'),
  PatientWeight: like('PatientWeight'),
  OtherPatientIDs: z
    .string()
    .trim()
    .regex(
      /^([^\\\p{Cc}]{1,64}(\\[^\\\p{Cc}]{1,64}){0,31})?$/u,
      'Give IDs of up to 64 characters, with \\ between',
    )
    .default(''),
  OtherPatientNames: like('OtherPatientNames'),
  EthnicGroup: line(16),
  Occupation: line(16),
  AdmittingDiagnosesDescription: line(64),
  AdditionalPatientHistory: like('PatientComments'),
  PatientComments: like('PatientComments'),
});
export type Registration = z.infer<typeof Registration>;

/** A change of any of these begins a new series. */
export const SeriesEntries = z.object({
  kind: z.enum(['rf', 'capture']).default('rf'),
  SeriesDescription: line(64),
  ProtocolName: line(64),
  OperatorsName: staffName,
  PerformingPhysicianName: staffName,
  BodyPartExamined: z.enum(['', ...bodyParts]).default(''),
  Laterality: z.enum(['', 'R', 'L']).default(''),
});
export type SeriesEntries = z.infer<typeof SeriesEntries>;

/** Empty when it is not known. */
const reading = (most: number): z.ZodDefault<z.ZodType<number | '', number | ''>> =>
  z
    .union(
      [z.literal(''), z.number().positive().max(most)],
      `Give a number above 0 and up to ${most}, or nothing`,
    )
    .default('');
const percent = (least: number, most: number, initial: number): z.ZodDefault<z.ZodNumber> =>
  z.number(`Give a number from ${least} to ${most}`).min(least).max(most).default(initial);

export const ImageEntries = z.object({
  RadiationSetting: z.enum(['SC', 'GR']).default('SC'),
  KVP: reading(200),
  /** In mAs. */
  Exposure: reading(10_000),
  /** Empty when none was given. */
  ContrastBolusAgent: line(64),
  shutter: z.enum(['none', 'circle', 'rectangle', 'both']).default('none'),
  /** Of the image's shorter side. */
  diameter: percent(5, 150, 100),
  /** How much each edge of the rectangle covers. */
  left: percent(0, 45, 10),
  right: percent(0, 45, 10),
  top: percent(0, 45, 10),
  bottom: percent(0, 45, 10),
  overlayText: line(64),
});
export type ImageEntries = z.infer<typeof ImageEntries>;

export const Entries = SeriesEntries.extend(ImageEntries.shape);
export type Entries = z.infer<typeof Entries>;
