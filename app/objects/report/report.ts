import { z } from 'zod';
import { copyValue } from '../../dicom/copy-value';
import type { DataSet } from '../../dicom/data-set';
import type { Keyword } from '../../dicom/dictionary';
import { PRODUCT_NAME } from '../../dicom/identity';
import type { Attributes } from '../../dicom/write-data-set';
import type { MeasuredMarkup } from '../markup/csv';
import { labelLines } from '../markup/labels';
import { kinds } from '../markup/markup';
import { codeSequence, dcm, loinc, sameCode } from '../sr/code';
import { readReport } from '../sr/read';
import { Evidence, evidenceOf, hierarchy, readEvidence } from '../sr/references';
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

export const BASIC_TEXT_SR = '1.2.840.10008.5.1.4.1.1.88.11';
export const IMAGING_REPORT = loinc('18748-4', 'Diagnostic Imaging Report');

const sections = {
  procedure: [loinc('55111-9', 'Current Procedure Descriptions'), dcm('121065', 'Procedure Description')],
  findings: [loinc('59776-5', 'Findings'), dcm('121071', 'Finding')],
  impression: [loinc('19005-8', 'Impressions'), dcm('121073', 'Impression')],
} as const;
type Section = keyof typeof sections;

export const ReportDraft = z.object({
  procedure: z.string(),
  findings: z.string(),
  impression: z.string(),
  /** Linked under the findings. */
  images: z.array(Evidence),
  /** The line that was inserted for each markup, by its ID. */
  inserted: z.record(z.string(), z.string()).optional(),
  /** The version that this one replaces. */
  predecessor: Evidence.optional(),
});
export type ReportDraft = z.infer<typeof ReportDraft>;

export const hasWords = ({ findings, impression }: ReportDraft): boolean =>
  cleanText(findings + impression) !== '';

export function measurementLine({
  markup,
  measurement,
  seriesNumber,
  imageNumber,
  reformat,
}: MeasuredMarkup): string {
  const place = [seriesNumber !== null && `series ${seriesNumber}`, reformat, `image ${imageNumber}`]
    .filter(Boolean)
    .join(', ');
  return `${kinds[markup.kind].label} (${place}): ${labelLines(markup, measurement).join('; ')}`;
}

/** Brings the findings up to date with `lines`, which are by markup ID. A line that the writer has reworded is left alone. */
export function withMeasurements(draft: ReportDraft, lines: Record<string, string>): ReportDraft {
  let { findings } = draft;
  for (const [id, line] of Object.entries(lines)) {
    const earlier = draft.inserted?.[id];
    if (earlier && findings.includes(earlier)) findings = findings.replace(earlier, () => line);
    else if (!findings.includes(line)) findings = [findings.trimEnd(), line, ''].join('\n').trimStart();
  }
  return { ...draft, findings, inserted: { ...draft.inserted, ...lines } };
}

/** Inserted lines that are still in the findings, though their markup has since changed or gone. */
export function outdatedLines(
  { findings, inserted = {} }: ReportDraft,
  lines: Record<string, string>,
): string[] {
  return Object.values(inserted).filter(
    (line) => findings.includes(line) && !Object.values(lines).includes(line),
  );
}

const REPORT_OBJECT = { sopClassUid: BASIC_TEXT_SR, modality: 'SR', seriesDescription: 'Report' };

export function writeReport(
  source: DataSet,
  draft: ReportDraft,
  complete: boolean,
  context: DocumentContext,
): Attributes {
  if (!hasWords(draft)) throw new Error('A report needs findings or an impression.');
  const links = draft.images.map((image) =>
    contentItem('CONTAINS', dcm('121112', 'Source of Measurement'), imageValue(image)),
  );
  const body = (Object.keys(sections) as Section[]).flatMap((section) => {
    const [heading, name] = sections[section];
    const children = [
      ...(cleanText(draft[section]) ? [contentItem('CONTAINS', name, textValue(draft[section]))] : []),
      ...(section === 'findings' ? links : []),
    ];
    return children.length > 0 ? [contentItem('CONTAINS', heading, CONTAINER, children)] : [];
  });
  const role = dcm('121011', "Person Observer's Role in this Procedure");
  return {
    ...documentModules(source, REPORT_OBJECT, context),
    ...generalModule(source, complete, draft.images),
    PredecessorDocumentsSequence: draft.predecessor && hierarchy([draft.predecessor]),
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'CONTINUOUS',
    ConceptNameCodeSequence: codeSequence(IMAGING_REPORT),
    ContentSequence: [
      ...languageAndObserver(context.authorship),
      contentItem('HAS OBS CONTEXT', role, codeValue(dcm('121097', 'Recording'))),
      ...body,
    ],
  };
}

/** Only our own reports are amended, since the editor would drop whatever else another maker's holds. */
export const isAmendable = (report: DataSet): boolean =>
  report.string('SOPClassUID') === BASIC_TEXT_SR &&
  report.string('Manufacturer') === PRODUCT_NAME &&
  sameCode(readReport(report).root.name, IMAGING_REPORT) &&
  !report.has('ContributingEquipmentSequence');

/** A draft of the report's next version. */
export function amend(report: DataSet): ReportDraft {
  const items = [...readReport(report).items.values()];
  const evidence = readEvidence(report);
  const textOf = (section: Section): string =>
    items
      .filter(({ name }) => sameCode(name, sections[section][1]))
      .map(({ text }) => text)
      .join('\n');
  return {
    procedure: textOf('procedure'),
    findings: textOf('findings'),
    impression: textOf('impression'),
    images: items.flatMap(({ reference }) => {
      const image = reference && evidence.find(({ uid }) => uid === reference.uid);
      return image ? [{ ...image, frame: reference.frames[0] }] : [];
    }),
    predecessor: evidenceOf(report),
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
export function verifyReport(
  report: DataSet,
  verifier: { name: string; organization: string },
  context: DocumentContext,
): Attributes {
  const [name, organization] = [cleanLine(verifier.name), cleanLine(verifier.organization)];
  if (!name || !organization) throw new Error('Verifying needs a name and an organization.');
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
    VerificationFlag: 'VERIFIED',
    VerifyingObserverSequence: [
      {
        VerifyingObserverName: personName(name),
        VerifyingObserverIdentificationCodeSequence: [],
        VerifyingOrganization: organization,
        VerificationDateTime: dateTimeOf(context.authorship.at),
      },
    ],
    PredecessorDocumentsSequence: hierarchy([evidenceOf(report)]),
  };
}
