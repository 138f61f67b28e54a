import type { ClinicalContext } from '#app/contract/reading/requests';
import type { DataSet } from '#app/dicom/data-set';
import type { Keyword } from '#app/dicom/dictionary';
import { formatPersonName } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { disagreements, type Person } from '../../library/patient-identity';

const keywords = {
  question: [
    'ReasonForTheRequestedProcedure',
    'ReasonForTheImagingServiceRequest',
    'ReasonForStudy',
    'ReasonForRequestedProcedureCodeSequence',
    'ReasonForPerformedProcedureCodeSequence',
  ],
  history: [
    'AdditionalPatientHistory',
    'AdmittingDiagnosesDescription',
    'ImagingServiceRequestComments',
    'RequestedProcedureComments',
    'StudyComments',
  ],
  alerts: ['MedicalAlerts', 'Allergies'],
  referrer: ['ReferringPhysicianName', 'RequestingPhysician'],
} satisfies Record<keyof ClinicalContext, Keyword[]>;

const MOST_CHARACTERS = 10_240;
const MOST_REQUESTS = 16;

const isCoded = (keyword: Keyword): boolean => keyword.endsWith('CodeSequence');

function valuesIn(object: DataSet, keyword: Keyword): string[] {
  const holders = [object, ...object.items('RequestAttributesSequence').slice(0, MOST_REQUESTS)];
  return holders.flatMap((holder) =>
    isCoded(keyword)
      ? holder.items(keyword).map((code) => code.string('CodeMeaning'))
      : holder.string(keyword),
  );
}

/** The order is the later word on each part, but counts only if it is for the study's patient. */
export function clinicalContext(
  study: Person | undefined,
  order: Match | undefined,
  object: DataSet | undefined,
): ClinicalContext {
  const ordered = study && order && disagreements(study, order).length === 0 ? order : {};
  // The stock mapping of HL7 puts one field into several attributes.
  const said = new Set(['']);
  const part = (name: keyof ClinicalContext): string => {
    const from = (read: (keyword: Keyword) => string[]): string[] =>
      keywords[name].flatMap((keyword) =>
        read(keyword).flatMap((value) => {
          const text = name === 'referrer' ? formatPersonName(value) : value.trim();
          if (text === '') return [];
          return keyword === 'Allergies' ? `Allergies: ${text.replaceAll('\\', ', ')}` : text;
        }),
      );
    const ofOrder = from((keyword) => [ordered[isCoded(keyword) ? `${keyword}.CodeMeaning` : keyword] ?? '']);
    const texts = ofOrder.length > 0 || !object ? ofOrder : from((keyword) => valuesIn(object, keyword));
    return texts
      .filter((text) => !said.has(text) && said.add(text))
      .join('\n')
      .slice(0, MOST_CHARACTERS);
  };
  return {
    question: part('question'),
    history: part('history'),
    alerts: part('alerts'),
    referrer: part('referrer'),
  };
}
