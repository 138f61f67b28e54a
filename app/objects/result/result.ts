import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/write-data-set';
import { writePdf } from '../pdf/pdf';
import { IMAGING_REPORT } from '../report/report';
import { codeSequence, dcm, loinc, type Code } from '../sr/code';
import { hierarchy, type Evidence } from '../sr/references';
import {
  cleanLine,
  cleanText,
  codeValue,
  CONTAINER,
  contentItem,
  dateTimeOf,
  documentModules,
  generalModule,
  OBSERVER_NAME,
  personName,
  textValue,
  type DocumentContext,
} from '../sr/write';

export const BASIC_TEXT_SR = '1.2.840.10008.5.1.4.1.1.88.11';

/** A report that another system wrote. */
export interface Result {
  /** The object that it becomes. */
  identity: Evidence;
  version: number;
  predecessor?: Evidence | undefined;
  procedure: string;
  findings: string;
  impressions: string;
  final: boolean;
  /** A person name and a DT. Either may be empty. */
  author: string;
  signedAt: string;
  organization: string;
  /** An RFC 5646 tag. */
  language: string;
  /** The name of the HL7 feed that it came by. */
  feed?: string | undefined;
}

const identityOf = ({ identity, version, predecessor }: Result): Attributes => ({
  SeriesInstanceUID: identity.seriesUid,
  SOPInstanceUID: identity.uid,
  InstanceNumber: version,
  PredecessorDocumentsSequence: predecessor && hierarchy([predecessor]),
});

function languageCode(value: string): Code {
  const meaning = new Intl.DisplayNames('en', { type: 'language' }).of(value.split('-')[0]!) ?? value;
  return { value, scheme: 'RFC5646', meaning };
}

function section(heading: Code, name: Code, text: string): Attributes[] {
  if (cleanText(text) === '') return [];
  return [contentItem('CONTAINS', heading, CONTAINER, [contentItem('CONTAINS', name, textValue(text))])];
}

export function writeTextResult(source: DataSet, result: Result, context: DocumentContext): Attributes {
  const { author, final } = result;
  const object = { sopClassUid: BASIC_TEXT_SR, modality: 'SR', seriesDescription: IMAGING_REPORT.meaning };
  const observer = [
    contentItem('HAS OBS CONTEXT', dcm('121005', 'Observer Type'), codeValue(dcm('121006', 'Person'))),
    contentItem('HAS OBS CONTEXT', OBSERVER_NAME, { ValueType: 'PNAME', PersonName: personName(author) }),
    contentItem(
      'HAS OBS CONTEXT',
      dcm('121011', "Person Observer's Role in this Procedure"),
      codeValue(dcm('121097', 'Recording')),
    ),
  ];
  return {
    ...documentModules(source, object, context),
    ...generalModule(source, final, []),
    ...identityOf(result),
    ...(final &&
      author && {
        VerificationFlag: 'VERIFIED',
        VerifyingObserverSequence: [
          {
            VerifyingObserverName: personName(author),
            VerifyingObserverIdentificationCodeSequence: [],
            VerifyingOrganization: result.organization,
            VerificationDateTime: result.signedAt || dateTimeOf(context.authorship.at),
          },
        ],
      }),
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'CONTINUOUS',
    ConceptNameCodeSequence: codeSequence(IMAGING_REPORT),
    ContentSequence: [
      contentItem(
        'HAS CONCEPT MOD',
        dcm('121049', 'Language of Content Item and Descendants'),
        codeValue(languageCode(result.language)),
      ),
      // A person observer must have a name.
      ...(author ? observer : []),
      ...section(
        loinc('55111-9', 'Current Procedure Descriptions'),
        dcm('121065', 'Procedure Description'),
        result.procedure,
      ),
      ...section(loinc('59776-5', 'Findings'), dcm('121071', 'Finding'), result.findings),
      ...section(loinc('19005-8', 'Impressions'), dcm('121073', 'Impression'), result.impressions),
    ],
  };
}

export function writePdfResult(
  source: DataSet,
  result: Result,
  bytes: Uint8Array,
  context: DocumentContext,
): Attributes {
  return {
    ...writePdf(source, { bytes }, context),
    ...identityOf(result),
    ...(result.feed && { SecondaryCaptureDeviceID: cleanLine(result.feed) }),
    VerificationFlag: result.final && result.author ? 'VERIFIED' : 'UNVERIFIED',
  };
}
