import { copyValue } from '../../dicom/copy-value';
import type { DataSet } from '../../dicom/data-set';
import type { Keyword } from '../../dicom/dictionary';
import { localDateTime } from '../../dicom/format';
import { privateBlock } from '../../dicom/private-block';
import type { Attributes, Value } from '../../dicom/write-data-set';
import { commonModules, type Authorship, type NewObject } from '../common-modules';
import { codeSequence, dcm, type Code } from './code';
import { hierarchy, sopReference, type Evidence } from './references';

/** The input that all writers of documents share. */
export interface DocumentContext {
  authorship: Authorship;
  /** Above every series number in the study. */
  seriesNumber: number;
}

type Relationship = 'CONTAINS' | 'HAS CONCEPT MOD' | 'HAS OBS CONTEXT' | 'INFERRED FROM' | 'SELECTED FROM';

export function contentItem(
  relationship: Relationship,
  name: Code | undefined,
  value: Attributes,
  children: readonly Attributes[] = [],
): Attributes {
  return {
    RelationshipType: relationship,
    ConceptNameCodeSequence: name && codeSequence(name),
    ...value,
    ContentSequence: children.length > 0 ? children : undefined,
  };
}

/** Without the control characters that PS3.5 6.1.3 forbids in text, and with its line ends. */
export const cleanText = (text: string): string =>
  text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\n\P{Cc}]/gu, ' ')
    .trim()
    .replaceAll('\n', '\r\n');

/** Made to fit an LO. */
export const cleanLine = (text: string): string =>
  [...text.replace(/[\\\p{Cc}]/gu, ' ').trim()].slice(0, 64).join('').trim();

/** A name with no caret is the retired form, which validators flag. */
export const personName = (name: string): string =>
  /[\^=]/.test(name) || name.length >= 64 ? name : `${name}^`;

export const CONTAINER: Attributes = { ValueType: 'CONTAINER', ContinuityOfContent: 'SEPARATE' };
export const textValue = (text: string): Attributes => ({ ValueType: 'TEXT', TextValue: cleanText(text) });
export const codeValue = (code: Code): Attributes => ({
  ValueType: 'CODE',
  ConceptCodeSequence: codeSequence(code),
});
export const imageValue = (image: Evidence): Attributes => ({
  ValueType: 'IMAGE',
  ReferencedSOPSequence: [
    {
      ...sopReference(image),
      ReferencedFrameNumber: image.frame,
      ...(image.window && privateBlock({ window: image.window })),
    },
  ],
});

export const template = (id: string): Attributes[] => [{ MappingResource: 'DCMR', TemplateIdentifier: id }];

export function dateTimeOf(moment: Date): string {
  const { date, time } = localDateTime(moment);
  return date + time;
}

export function contentTime({ at }: Authorship): Attributes {
  const { date, time } = localDateTime(at);
  return { ContentDate: date, ContentTime: time };
}

export const OBSERVER_NAME = dcm('121008', 'Person Observer Name');

/** TID 1204, then TID 1002. */
export function languageAndObserver({ user }: Authorship): Attributes[] {
  const english = { value: 'en', scheme: 'RFC5646', meaning: 'English' };
  return [
    contentItem(
      'HAS CONCEPT MOD',
      dcm('121049', 'Language of Content Item and Descendants'),
      codeValue(english),
    ),
    contentItem('HAS OBS CONTEXT', dcm('121005', 'Observer Type'), codeValue(dcm('121006', 'Person'))),
    contentItem('HAS OBS CONTEXT', OBSERVER_NAME, { ValueType: 'PNAME', PersonName: personName(user) }),
  ];
}

/** What SRs and key object selections share. */
export function documentModules(
  source: DataSet,
  object: Omit<NewObject, 'seriesNumber'>,
  { authorship, seriesNumber }: DocumentContext,
): Attributes {
  return {
    ...commonModules(source, { ...object, seriesNumber }, authorship),
    ...contentTime(authorship),
    ReferencedPerformedProcedureStepSequence: [],
    ObservationDateTime: dateTimeOf(authorship.at),
  };
}

export const copyIfFilled = (source: DataSet | undefined, key: Keyword): Value | undefined =>
  source?.has(key) ? copyValue(source, key) : undefined;

function requests(source: DataSet): Attributes[] | undefined {
  const known = [...source.items('ReferencedRequestSequence'), ...source.items('RequestAttributesSequence')];
  if (known.length === 0 && !source.has('AccessionNumber')) return undefined;
  return (known.length > 0 ? known : [source]).map((request) => {
    const copy = (key: Keyword): Value | undefined => copyIfFilled(request, key) ?? copyIfFilled(source, key);
    return {
      StudyInstanceUID: copyValue(source, 'StudyInstanceUID'),
      ReferencedStudySequence: [],
      AccessionNumber: copy('AccessionNumber') ?? '',
      PlacerOrderNumberImagingServiceRequest: copy('PlacerOrderNumberImagingServiceRequest') ?? '',
      FillerOrderNumberImagingServiceRequest: copy('FillerOrderNumberImagingServiceRequest') ?? '',
      RequestedProcedureID: copy('RequestedProcedureID') ?? '',
      RequestedProcedureDescription: copy('RequestedProcedureDescription') ?? '',
      RequestedProcedureCodeSequence: copy('RequestedProcedureCodeSequence') ?? [],
    };
  });
}

/** The SR document general module of an unverified document. */
export function generalModule(source: DataSet, complete: boolean, evidence: readonly Evidence[]): Attributes {
  const isOwn = ({ studyUid }: Evidence): boolean => studyUid === source.string('StudyInstanceUID');
  return {
    CompletionFlag: complete ? 'COMPLETE' : 'PARTIAL',
    VerificationFlag: 'UNVERIFIED',
    ReferencedRequestSequence: requests(source),
    PerformedProcedureCodeSequence:
      copyIfFilled(source, 'PerformedProcedureCodeSequence') ??
      copyIfFilled(source, 'ProcedureCodeSequence') ??
      [],
    ReferringPhysicianIdentificationSequence: copyIfFilled(
      source,
      'ReferringPhysicianIdentificationSequence',
    ),
    CurrentRequestedProcedureEvidenceSequence: hierarchy(evidence.filter(isOwn)),
    PertinentOtherEvidenceSequence: hierarchy(evidence.filter((one) => !isOwn(one))),
  };
}
