import { copyValue } from '../../dicom/copy-value';
import type { DataSet } from '../../dicom/data-set';
import type { Keyword } from '../../dicom/dictionary';
import { PRODUCT_NAME } from '../../dicom/identity';
import type { Attributes } from '../../dicom/write-data-set';
import { codeSequence, dcm, loinc, sameCode, type Code } from '../sr/code';
import { readReport, type ContentItem } from '../sr/read';
import { evidenceOf, hierarchy, readEvidence, sopReference, type Evidence } from '../sr/references';
import {
  CONTAINER,
  cleanLine,
  cleanText,
  codeValue,
  contentItem,
  dateTimeOf,
  documentModules,
  generalModule,
  imageValue,
  languageAndObserver,
  personName,
  textValue,
  type DocumentContext,
} from '../sr/write';
import { addendumText, hasWords, SECTIONS, type ReportDraft, type Section } from './draft';

export const BASIC_TEXT_SR = '1.2.840.10008.5.1.4.1.1.88.11';
export const IMAGING_REPORT = loinc('18748-4', 'Diagnostic Imaging Report');

export const ADDENDUM = loinc('55107-7', 'Addendum');
export const KEY_IMAGES = loinc('55113-5', 'Key Images');

/** Each section's heading (CID 7001), and the name of its text (CID 7002). */
const sections: Record<Section, [Code, Code]> = {
  procedure: [loinc('55111-9', 'Current Procedure Descriptions'), dcm('121065', 'Procedure Description')],
  indication: [loinc('18785-6', 'Indications for Procedure'), dcm('121060', 'History')],
  comparison: [loinc('55114-3', 'Prior Procedure Descriptions'), dcm('121065', 'Procedure Description')],
  findings: [loinc('59776-5', 'Findings'), dcm('121071', 'Finding')],
  impression: [loinc('19005-8', 'Impressions'), dcm('121073', 'Impression')],
};

export const sectionOf = (heading: Code | undefined): Section | undefined =>
  SECTIONS.find((section) => sameCode(heading, sections[section][0]));

export interface Signer {
  name: string;
  organization: string;
}

const REPORT_OBJECT = { sopClassUid: BASIC_TEXT_SR, modality: 'SR', seriesDescription: 'Report' };

const linksTo = (images: readonly Evidence[], purpose: Code): Attributes[] =>
  images.map((image) => contentItem('CONTAINS', purpose, imageValue(image)));

const SOURCE = dcm('121112', 'Source of Measurement');

const underHeading = (heading: Code, children: Attributes[]): Attributes[] =>
  children.length > 0 ? [contentItem('CONTAINS', heading, CONTAINER, children)] : [];

const keyImageSection = (images: readonly Evidence[]): Attributes[] =>
  underHeading(KEY_IMAGES, linksTo(images, dcm('113000', 'Of Interest')));

function rootOf(title: Code, body: Attributes[], context: DocumentContext): Attributes {
  const role = dcm('121011', "Person Observer's Role in this Procedure");
  return {
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'CONTINUOUS',
    ConceptNameCodeSequence: codeSequence(title),
    ContentSequence: [
      ...languageAndObserver(context.authorship),
      contentItem('HAS OBS CONTEXT', role, codeValue(dcm('121097', 'Recording'))),
      ...body,
    ],
  };
}

/** A draft with all that is settled only when it is saved. */
export interface ReportContent extends ReportDraft {
  keyImages?: readonly Evidence[];
  /** The unsigned reports that it supersedes. */
  replaces?: readonly Evidence[];
}

/** An unverified report. */
export function writeReport(
  source: DataSet,
  { keyImages = [], replaces = [], ...draft }: ReportContent,
  complete: boolean,
  context: DocumentContext,
): Attributes {
  if (!hasWords(draft)) throw new Error('A report needs findings or an impression.');
  const body = SECTIONS.flatMap((section) => {
    const [[heading, name], text] = [sections[section], draft[section] ?? ''];
    return underHeading(heading, [
      ...(cleanText(text) ? [contentItem('CONTAINS', name, textValue(text))] : []),
      ...(section === 'findings' ? linksTo(draft.images, SOURCE) : []),
    ]);
  });
  return {
    ...documentModules(source, REPORT_OBJECT, context),
    ...generalModule(source, complete, [...draft.images, ...keyImages]),
    PredecessorDocumentsSequence: hierarchy(replaces),
    ...rootOf(IMAGING_REPORT, [...body, ...keyImageSection(keyImages)], context),
  };
}

function signature(signer: Signer, { authorship }: DocumentContext): Attributes {
  const [name, organization] = [cleanLine(signer.name), cleanLine(signer.organization)];
  if (!name || !organization) throw new Error('Signing needs a name and an organization.');
  return {
    PreliminaryFlag: 'FINAL',
    VerificationFlag: 'VERIFIED',
    VerifyingObserverSequence: [
      {
        VerifyingObserverName: personName(name),
        VerifyingObserverIdentificationCodeSequence: [],
        VerifyingOrganization: organization,
        VerificationDateTime: dateTimeOf(authorship.at),
      },
    ],
  };
}

export const writePreliminary = (
  source: DataSet,
  content: ReportContent,
  context: DocumentContext,
): Attributes => ({
  ...writeReport(source, content, true, context),
  SeriesDescription: 'Preliminary report',
  PreliminaryFlag: 'PRELIMINARY',
});

export const writeFinal = (
  source: DataSet,
  content: ReportContent,
  signer: Signer,
  context: DocumentContext,
): Attributes => ({ ...writeReport(source, content, true, context), ...signature(signer, context) });

/** It cites the report as evidence. As a predecessor, other systems would take the report for replaced. */
export function writeAddendum(
  source: DataSet,
  { keyImages = [], ...draft }: ReportContent,
  report: Evidence,
  signer: Signer,
  context: DocumentContext,
): Attributes {
  if (!hasWords(draft)) throw new Error('An addendum needs some text.');
  const cited = { ValueType: 'COMPOSITE', ReferencedSOPSequence: [sopReference(report)] };
  const body = underHeading(ADDENDUM, [
    contentItem('CONTAINS', sections.findings[1], textValue(addendumText(draft))),
    ...linksTo(draft.images, SOURCE),
    contentItem('CONTAINS', IMAGING_REPORT, cited),
  ]);
  return {
    ...documentModules(source, { ...REPORT_OBJECT, seriesDescription: 'Addendum' }, context),
    ...generalModule(source, true, [report, ...draft.images, ...keyImages]),
    ...rootOf(ADDENDUM, [...body, ...keyImageSection(keyImages)], context),
    ...signature(signer, context),
  };
}

/** The editor keeps no labels, so a text must be named for no more than its section. */
const fitsSection = (item: ContentItem, section: Section): boolean =>
  item.children.length === 0 &&
  (item.type === 'IMAGE' ||
    (item.type === 'TEXT' && sections[section].some((code) => sameCode(item.name, code))));

/** Whether the editor can hold all that a report says. Another maker's may have more than text under headings. */
export const isEditable = (report: DataSet): boolean =>
  readReport(report).root.children.every(({ relationship, type, name, children }) => {
    if (relationship !== 'CONTAINS' || sameCode(name, KEY_IMAGES)) return true;
    const section = sectionOf(name);
    return (
      section !== undefined && type === 'CONTAINER' && children.every((item) => fitsSection(item, section))
    );
  });

/** A draft that starts from the words of a report that `isEditable`. */
export function draftFrom(report: DataSet): ReportDraft {
  const headings = readReport(report).root.children;
  const evidence = readEvidence(report);
  const itemsOf = (section: Section): ContentItem[] =>
    headings.filter(({ name }) => sectionOf(name) === section).flatMap(({ children }) => children);
  const textOf = (section: Section): string =>
    itemsOf(section)
      .flatMap(({ text }) => text || [])
      .join('\n');
  return {
    procedure: textOf('procedure'),
    indication: textOf('indication'),
    comparison: textOf('comparison'),
    findings: textOf('findings'),
    impression: textOf('impression'),
    images: itemsOf('findings').flatMap(({ reference }) => {
      const image = reference && evidence.find(({ uid }) => uid === reference.uid);
      return image ? [{ ...image, frame: reference.frames[0], window: reference.window }] : [];
    }),
  };
}

// prettier-ignore
const content: Keyword[] = [
  'ValueType', 'ContinuityOfContent', 'ConceptNameCodeSequence', 'ContentTemplateSequence', 'ContentSequence',
  'ObservationDateTime', 'CurrentRequestedProcedureEvidenceSequence', 'PertinentOtherEvidenceSequence',
  'AuthorObserverSequence', 'ParticipantSequence', 'CustodialOrganizationSequence',
  'CodingSchemeIdentificationSequence', 'ContributingEquipmentSequence',
];

/** A complete and verified version of a Basic Text SR, with the same content. */
export function verifyReport(report: DataSet, signer: Signer, context: DocumentContext): Attributes {
  const maker = report.string('Manufacturer');
  const origin: Attributes = {
    PurposeOfReferenceCodeSequence: codeSequence(dcm('109102', 'Processing Equipment')),
    Manufacturer: cleanLine(maker) || 'Unknown',
    ContributionDescription: 'Wrote the content',
  };
  return {
    ...documentModules(report, { ...REPORT_OBJECT, seriesDescription: 'Verified report' }, context),
    ...generalModule(report, true, []),
    ...Object.fromEntries(content.map((keyword) => [keyword, copyValue(report, keyword)])),
    ...(maker === PRODUCT_NAME || report.has('ContributingEquipmentSequence')
      ? {}
      : { ContributingEquipmentSequence: [origin] }),
    ...signature(signer, context),
    PredecessorDocumentsSequence: hierarchy([evidenceOf(report)]),
  };
}
