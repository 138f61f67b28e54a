import { standardVr, tagOf, type Keyword } from './dictionary';
import { lengthFault, textFault } from './encode-value';
import { normalizeDate } from './format';
import { dateFault, isInFuture, isInFutureEverywhere } from './typed-dates';
import { nameFault } from './typed-names';
import { freeTextVrs, type Vr } from './vr';

interface Editable {
  label: string;
  level: 'patient' | 'study';
  choices?: readonly string[];
  /** It may hold several values, with backslashes between. */
  several?: true;
  /** The greatest plausible number. */
  most?: number;
}

const table = {
  PatientName: { label: 'Name', level: 'patient' },
  PatientID: { label: 'Patient ID', level: 'patient' },
  IssuerOfPatientID: { label: 'Issuer of the ID', level: 'patient' },
  PatientBirthDate: { label: 'Birth date', level: 'patient' },
  PatientSex: { label: 'Sex', level: 'patient', choices: ['F', 'M', 'O'] },
  PatientBirthTime: { label: 'Birth time', level: 'patient' },
  OtherPatientNames: { label: 'Other names', level: 'patient', several: true },
  PatientComments: { label: 'Patient comments', level: 'patient' },
  AccessionNumber: { label: 'Accession number', level: 'study' },
  StudyDescription: { label: 'Description', level: 'study' },
  StudyID: { label: 'Study ID', level: 'study' },
  StudyDate: { label: 'Study date', level: 'study' },
  StudyTime: { label: 'Study time', level: 'study' },
  ReferringPhysicianName: { label: 'Referring physician', level: 'study' },
  RequestingPhysician: { label: 'Requesting physician', level: 'study' },
  NameOfPhysiciansReadingStudy: { label: 'Reading physicians', level: 'study', several: true },
  PatientAge: { label: 'Age at the study', level: 'study' },
  PatientWeight: { label: 'Weight (kg)', level: 'study', most: 2000 },
  PatientSize: { label: 'Height (m)', level: 'study', most: 3 },
  StudyPriorityID: { label: 'Priority', level: 'study' },
  ReasonForStudy: { label: 'Reason for the study', level: 'study' },
  StudyComments: { label: 'Study comments', level: 'study' },
} as const satisfies Partial<Record<Keyword, Editable>>;

export type EditableKeyword = keyof typeof table;
/** In DICOM's own form. Empty clears an attribute, and one that is left out is not touched. */
export type EditedValues = Partial<Record<EditableKeyword, string>>;

/** The attributes that a correction may set. */
export const editable: Record<EditableKeyword, Editable> = table;
export const editableKeywords = Object.keys(table) as EditableKeyword[];
export const isEditable = (keyword: string): keyword is EditableKeyword => Object.hasOwn(table, keyword);
export const keywordsOf = (level: Editable['level']): EditableKeyword[] =>
  editableKeywords.filter((keyword) => editable[keyword].level === level);
export const entriesOf = (values: EditedValues): [EditableKeyword, string][] =>
  Object.entries(values) as [EditableKeyword, string][];
export const vrOf = (keyword: EditableKeyword): Vr => standardVr(tagOf(keyword)) as Vr;

/** How a value of the VR is written, for people. */
export const forms: Partial<Record<Vr, string>> = {
  AS: '054Y, 006M, 003W or 010D',
  CS: 'capitals, digits and spaces',
  DA: 'YYYYMMDD',
  DS: 'a number such as 72.5',
  PN: 'Family^Given^Middle',
  TM: 'HHMMSS',
};

function faultOfOne(text: string, vr: Vr, { choices, most }: Editable): string | undefined {
  if (text === '') return undefined;
  if (choices) return choices.includes(text) ? undefined : `must be one of ${choices.join(', ')}`;
  // Each date that can be edited is of something that has happened.
  if (vr === 'DA' && normalizeDate(text) === text)
    return isInFutureEverywhere(text) ? 'is in the future' : undefined;
  if (vr === 'DA') return dateFault(text) ?? `must be written as ${forms.DA}`;
  if (textFault(text, vr)) return lengthFault(text, vr) ?? `must be written as ${forms[vr]}`;
  if (vr === 'TM' && !/^([01]\d|2[0-3])([0-5]\d(([0-5]\d|60)(\.\d+)?)?)?$/.test(text))
    return 'is not a time of day';
  if (most && !(Number(text) > 0 && Number(text) <= most)) return `must be above 0 and at most ${most}`;
  const groups = text.split('=');
  if (vr === 'PN' && (groups.length > 3 || groups.some((group) => group.split('^').length > 5)))
    return 'has more than five parts, or more than three scripts';
  return undefined;
}

/** A sentence on what is wrong with a value (PS3.5 6.2), or undefined. */
export function valueFault(
  keyword: EditableKeyword,
  value: string,
  subject = editable[keyword].label,
): string | undefined {
  const [vr, rules] = [vrOf(keyword), editable[keyword]];
  const isFree = freeTextVrs.has(vr);
  const values = isFree ? [value] : value.split('\\');
  const fault =
    (isFree ? /[^\r\n\P{Cc}]/u : /\p{Cc}/u).test(value) || !value.isWellFormed()
      ? 'may not hold control characters'
      : values.length > 1 && !rules.several
        ? 'may not hold a backslash'
        : values.map((one) => faultOfOne(one, vr, rules)).find(Boolean);
  return fault && `${subject} ${fault}.`;
}

/** As `valueFault`, for what a person typed. Other systems may send an undivided name, or the year 1800. */
export function typedFault(keyword: EditableKeyword, value: string): string | undefined {
  const vr = vrOf(keyword);
  const future = vr === 'DA' && isInFuture(normalizeDate(value)) ? 'is in the future' : undefined;
  const fault = vr === 'PN' ? nameFault(value) : vr === 'DA' ? (dateFault(value) ?? future) : undefined;
  return fault ? `${editable[keyword].label} ${fault}.` : valueFault(keyword, value);
}
