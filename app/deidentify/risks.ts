import type { Risk } from '../contract/deidentify';
import type { DataSet } from '../dicom/data-set';
import { isImage } from '../imaging/layout';

export const riskWords: Record<Risk, string> = {
  'burned-in': 'Images that say they have text burned in',
  capture: 'Secondary captures, which may show text',
  ultrasound: 'Ultrasound images, which usually show the name',
  photograph: 'Photographs and videos, which may show a face or a label',
  document: 'PDFs and other documents',
  audio: 'Sound recordings',
  report: 'Reports with free text',
};

/** For objects that were de-identified and are marked as still identifying, by their risks. Empty for none. */
export function warningFor(risks: readonly (Risk | undefined)[]): string {
  if (risks.length === 0) return '';
  const kinds = [...Map.groupBy(risks, (risk) => risk)].map(
    ([risk, all]) =>
      ` ${risk ? riskWords[risk] : 'Objects whose name or ID the profile keeps'}: ${all.length}.`,
  );
  return `${risks.length === 1 ? '1 object' : `${risks.length} objects`} may still identify the patient.${kinds.join('')}`;
}

const hasText = (parent: DataSet): boolean =>
  parent.items('ContentSequence').some((item) => item.has('TextValue') || hasText(item));

/** The gravest, if any. */
export function riskOf(dataSet: DataSet): Risk | undefined {
  const kind = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(.*)/.exec(dataSet.string('SOPClassUID'))?.[1] ?? '';
  if (dataSet.has('EncapsulatedDocument')) return 'document';
  if (/^9\.4\./.test(kind)) return 'audio';
  if (!isImage(dataSet)) return hasText(dataSet) ? 'report' : undefined;
  if (dataSet.string('BurnedInAnnotation') === 'YES') return 'burned-in';
  if (/^(3|6)(\.|$)/.test(kind) || dataSet.string('Modality') === 'US') return 'ultrasound';
  if (/^7(\.|$)/.test(kind)) return 'capture';
  return /^77\.1\.[146](\.|$)/.test(kind) || dataSet.string('RecognizableVisualFeatures') === 'YES'
    ? 'photograph'
    : undefined;
}

/** Images with one likeness come from one kind of device at one size, and so have their text in the same places. */
export const likenessOf = (dataSet: DataSet): string =>
  (['Modality', 'Columns', 'Rows', 'Manufacturer', 'ManufacturerModelName'] as const)
    .map((key) => dataSet.string(key).slice(0, 64))
    .join('|');
