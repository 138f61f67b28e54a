import { z } from 'zod';
import type { DataSet } from '../dicom/data-set';
import { pixelElement } from '../imaging/layout';
import { local, type Code } from './sr/code';

export const riskWords: Record<Risk, string> = {
  'burned-in': 'Images that say they have text burned in',
  capture: 'Screen captures and scans, which may show text',
  undeclared: 'Images that do not say they are free of text',
  ultrasound: 'Ultrasound images, which usually show the name',
  photograph: 'Photographs and videos, which may show a face or a label',
  document: 'PDFs and other documents',
  audio: 'Sound recordings',
  report: 'Reports with free text',
};

/** Why a de-identified object may still identify. `other` is a name or ID that was kept, or another program's reason. */
export type Mark = Risk | 'other';

export const stillIdentifying = (count: number): string =>
  `${count === 1 ? '1 object' : `${count} objects`} may still identify the patient.`;

/** For objects that were de-identified and are marked as still identifying. Empty for none. */
export function warningFor(marks: readonly Mark[]): string {
  if (marks.length === 0) return '';
  const kinds = [...Map.groupBy(marks, (mark) => mark)].map(
    ([mark, all]) =>
      ` ${mark === 'other' ? 'Objects that say their identity is not removed' : riskWords[mark]}: ${all.length}.`,
  );
  return stillIdentifying(marks.length) + kinds.join('');
}

export const whyWithheld = (mark: Mark): string =>
  mark === 'other'
    ? 'The profile keeps the patient’s name or ID.'
    : `It may still identify the patient, so someone must check it and send it by hand. ${riskWords[mark]}.`;

/** A copy carries its risk among its method codes, since the signs of it, such as a description, may be gone. */
export const riskCode = (risk: Risk): Code =>
  local(`RISK_${risk.toUpperCase()}`, 'May still identify the patient');

function recordedRisk(dataSet: DataSet): Risk | undefined {
  const values = dataSet.items('DeidentificationMethodCodeSequence').map((item) => item.string('CodeValue'));
  return values.length > 0 ? Risk.options.find((risk) => values.includes(riskCode(risk).value)) : undefined;
}

/** Set for a copy that has been through de-identification and says that it may still identify. Originals have none. */
export function markOf(dataSet: DataSet): Mark | undefined {
  const isCopy = dataSet.has('DeidentificationMethod') || dataSet.has('DeidentificationMethodCodeSequence');
  if (!isCopy || dataSet.string('PatientIdentityRemoved') !== 'NO') return undefined;
  return riskOf(dataSet) ?? 'other';
}

const hasText = (parent: DataSet): boolean =>
  parent.items('ContentSequence').some((item) => item.has('TextValue') || hasText(item));

// Classes are named by what follows `1.2.840.10008.5.1.4.1.1.`.
const SLICES = /^(2|4|128)$/;
/** Segmentations, maps and doses, which are computed and never drawn. */
const COMPUTED = /^(30|66\.[478]|481\.2)$/;

const CAPTURE_TYPE =
  /SCREEN|CAPTURE|SNAPSHOT|SCANNED|DOSE[ _]?(INFO|REP|SUM)|REPORT|\bPROT(OCOL)?\b|DOCUMENT/i;
const CAPTURE_DESCRIPTION =
  /screen[ _-]?(save|shot|cap)|snapshot|dose[ _-]?(report|info|record|summary|sheet|page)|patient protocol|exam summary|scanned|paperwork|document|consent|requisition|questionnaire/i;
/** The values of ImageType by which a secondary slice says that it is still a picture of the anatomy. */
const RESAMPLED_TYPE = /^(AXIAL|REFORMATTED|MPR|MIP|ADC|DIFFUSION|SUBTRACTION)$/;
const NUCLEAR_TYPE = /^(STATIC|DYNAMIC|GATED|WHOLE BODY|(RECON )?(GATED )?TOMO)$/;

function isCapture(dataSet: DataSet, kind: string): boolean {
  return (
    /^7(\.|$)/.test(kind) ||
    dataSet.has('ConversionType') ||
    ['DOC', 'SC'].includes(dataSet.string('Modality')) ||
    CAPTURE_TYPE.test(dataSet.string('ImageType')) ||
    CAPTURE_DESCRIPTION.test(dataSet.string('SeriesDescription')) ||
    // A slice is grey and lies somewhere in the patient.
    (SLICES.test(kind) && (dataSet.number('SamplesPerPixel') === 3 || !dataSet.has('ImagePositionPatient')))
  );
}

/** An image must say so, or be of a kind that scanners draw no text into. */
function isFreeOfText(dataSet: DataSet, kind: string): boolean {
  if (dataSet.string('BurnedInAnnotation') === 'NO' || COMPUTED.test(kind)) return true;
  const [, origin, ...rest] = dataSet.strings('ImageType').map((value) => value.trim());
  if (kind === '20') return origin === 'PRIMARY' && NUCLEAR_TYPE.test(rest[0] ?? '');
  return SLICES.test(kind) && (origin !== 'SECONDARY' || rest.some((value) => RESAMPLED_TYPE.test(value)));
}

/** The gravest, if any. */
export function riskOf(dataSet: DataSet): Risk | undefined {
  const kind = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(.*)/.exec(dataSet.string('SOPClassUID'))?.[1] ?? '';
  if (dataSet.has('EncapsulatedDocument')) return 'document';
  if (/^9\.4\./.test(kind)) return 'audio';
  if (!pixelElement(dataSet)) return hasText(dataSet) ? 'report' : undefined;
  if (dataSet.string('BurnedInAnnotation') === 'YES') return 'burned-in';
  if (/^(3|6)(\.|$)/.test(kind) || dataSet.string('Modality') === 'US') return 'ultrasound';
  if (/^77\.1\.[1467](\.|$)/.test(kind) || dataSet.string('RecognizableVisualFeatures') === 'YES')
    return 'photograph';
  if (isCapture(dataSet, kind)) return 'capture';
  return recordedRisk(dataSet) ?? (isFreeOfText(dataSet, kind) ? undefined : 'undeclared');
}

/** Images with the same key come from one kind of device at one size, and so have their text in the same places. */
export const textLayoutKeyOf = (dataSet: DataSet): string =>
  (['Modality', 'Columns', 'Rows', 'Manufacturer', 'ManufacturerModelName'] as const)
    .map((key) => dataSet.string(key).slice(0, 64))
    .join('|');

/** Why an object may identify its patient otherwise than by its attributes. */
export const Risk = z.enum([
  'burned-in',
  'capture',
  'undeclared',
  'ultrasound',
  'photograph',
  'document',
  'audio',
  'report',
]);
export type Risk = z.infer<typeof Risk>;
