import type { DataSet } from '../../dicom/data-set';
import type { Keyword } from '../../dicom/dictionary';
import { readCode } from '../sr/code';
import { isoDate } from './measurement-lines';

// prettier-ignore
const CLINICAL: Keyword[] = [
  'ReasonForTheRequestedProcedure', 'ReasonForTheImagingServiceRequest', 'ReasonForStudy',
  'ImagingServiceRequestComments', 'AdmittingDiagnosesDescription', 'AdditionalPatientHistory',
];

/** The clinical question and history, from the order, or else from an object of the study. */
export function indicationOf(order: Readonly<Record<string, string>> | null, object: DataSet): string {
  const stated = (texts: (string | undefined)[]): string =>
    [...new Set(texts.map((text) => text?.trim()))].filter(Boolean).join('\n');
  const ofObject = [...object.items('RequestAttributesSequence'), object].flatMap((holder) => [
    ...holder.items('ReasonForRequestedProcedureCodeSequence').map((code) => readCode(code)?.meaning),
    ...CLINICAL.map((keyword) => holder.strings(keyword).join(', ')),
  ]);
  return stated(CLINICAL.map((keyword) => order?.[keyword])) || stated(ofObject);
}

const NOT_IMAGES = ['SR', 'PR', 'KO', 'DOC', 'AU', 'SEG', 'RTSTRUCT', 'REG'];

export const imagingModalities = (modalities: readonly string[]): string[] =>
  modalities.filter((modality) => !NOT_IMAGES.includes(modality));

export const comparisonOf = (
  priors: readonly { description: string; modalities: string[]; date: string }[],
): string =>
  priors
    .map(
      ({ description, modalities, date }) =>
        `${description || imagingModalities(modalities).join('/') || 'Study'} of ${isoDate(date)}.`,
    )
    .join('\n');
