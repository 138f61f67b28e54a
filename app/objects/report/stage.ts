import type { DataSet } from '../../dicom/data-set';
import { readCode } from '../sr/code';
import { readHierarchy } from '../sr/references';

export type ReportStage = 'draft' | 'preliminary' | 'final';

/** What a diagnostic report says of its own progress. */
export interface StagedReport {
  stage: ReportStage;
  /** The UIDs of the reports that it supersedes. */
  replaces: string[];
}

const srClass = (suffix: number): string => `1.2.840.10008.5.1.4.1.1.88.${suffix}`;
const ENCAPSULATED_PDF = '1.2.840.10008.5.1.4.1.1.104.1';
const TEXT_CLASSES = [1, 11].map(srClass);
/** Machines write their measurements in these too. */
const GENERAL_CLASSES = [3, 4, 22, 33, 34, 35].map(srClass);

/** Every class in which a diagnostic report may come. */
export const REPORT_CLASSES = [...TEXT_CLASSES, ...GENERAL_CLASSES, ENCAPSULATED_PDF];

const IMAGING_REPORTS = ['18748-4', '11528-7'];
const BREAST_IMAGING_REPORT = '111400';
/** Findings, impressions, conclusions and addenda, as headings and as items (PS3.16 CID 7001 and 7002). */
// prettier-ignore
const NARRATIVE = [
  '59776-5', '19005-8', '55110-1', '55107-7', '121070', '121071', '121072', '121073', '121076', '121077', '121078',
];
const MOST_DEPTH = 3;
const MOST_PREDECESSORS = 64;

function hasNarrative(parent: DataSet, isUnderHeading = false, depth = 0): boolean {
  return parent.items('ContentSequence').some((item) => {
    const name = readCode(item.item('ConceptNameCodeSequence'));
    const counts = isUnderHeading || NARRATIVE.includes(name?.value ?? '');
    if (item.string('ValueType') === 'TEXT') return counts;
    return depth < MOST_DEPTH && hasNarrative(item, counts, depth + 1);
  });
}

/** A study that passes for reported is never read, so whatever is in doubt is not a report. */
function isDiagnostic(dataSet: DataSet): boolean {
  const sopClass = dataSet.string('SOPClassUID');
  if (!REPORT_CLASSES.includes(sopClass)) return false;
  const { value, scheme, meaning = '' } = readCode(dataSet.item('ConceptNameCodeSequence')) ?? {};
  if (sopClass === ENCAPSULATED_PDF)
    return scheme === 'LN' && IMAGING_REPORTS.includes(value!) && dataSet.string('VerificationFlag') !== '';
  if (/\b(dose|radiation|CAD|AI|measurements?|protocol|quality)\b/i.test(meaning)) return false;
  // CID 7000 takes any of LOINC's titles. DICOM's own are those of templates for measurements.
  const isTitled = scheme === 'LN' || (scheme === 'DCM' && value === BREAST_IMAGING_REPORT);
  if (!TEXT_CLASSES.includes(sopClass)) return isTitled && hasNarrative(dataSet);
  return isTitled || (scheme !== 'DCM' && (/report/i.test(meaning) || hasNarrative(dataSet)));
}

function stageOf(dataSet: DataSet): ReportStage {
  if (dataSet.string('VerificationFlag') === 'VERIFIED') return 'final';
  if (dataSet.string('PreliminaryFlag') === 'PRELIMINARY') return 'preliminary';
  return dataSet.string('CompletionFlag') === 'PARTIAL' ? 'draft' : 'preliminary';
}

/** Undefined for any other object, such as a report of dose, CAD or measurements. */
export function readStagedReport(dataSet: DataSet): StagedReport | undefined {
  if (!isDiagnostic(dataSet)) return undefined;
  const own = dataSet.string('SOPInstanceUID');
  const replaces = readHierarchy(dataSet.items('PredecessorDocumentsSequence'))
    .map(({ uid }) => uid.slice(0, 200))
    .filter((uid) => uid !== own);
  return { stage: stageOf(dataSet), replaces: replaces.slice(0, MOST_PREDECESSORS) };
}
