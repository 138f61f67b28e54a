import type { DataSet } from '../../dicom/data-set';
import { readCode, sameCode } from '../sr/code';
import { readStatus } from '../sr/read';
import { readEvidence } from '../sr/references';
import { ADDENDUM } from './report';
import { readStagedReport, REPORT_CLASSES } from './stage';

/** The classes of SR in which a diagnostic report may come. */
export const PROSE_CLASSES = REPORT_CLASSES.filter((uid) => uid.includes('.88.'));

const uidOf = (document: DataSet): string => document.string('SOPInstanceUID');

/** Devices write SRs too, of doses and measurements. */
export const isReadersReport = (document: DataSet): boolean =>
  PROSE_CLASSES.includes(document.string('SOPClassUID')) && readStagedReport(document) !== undefined;

export const isAddendum = (document: DataSet): boolean =>
  sameCode(readCode(document.item('ConceptNameCodeSequence')), ADDENDUM);

export const isSigned = (document: DataSet): boolean => document.string('VerificationFlag') === 'VERIFIED';

/** Within one second, the series number tells which came later. */
const byTime = (a: DataSet, b: DataSet): number =>
  a.string('ContentDate').localeCompare(b.string('ContentDate')) ||
  a.string('ContentTime').localeCompare(b.string('ContentTime')) ||
  (a.number('SeriesNumber') ?? 0) - (b.number('SeriesNumber') ?? 0);

/** The signed addenda to a report, oldest first. */
export const addendaTo = (report: DataSet, documents: readonly DataSet[]): DataSet[] =>
  documents
    .filter(
      (one) => isAddendum(one) && isSigned(one) && readEvidence(one).some(({ uid }) => uid === uidOf(report)),
    )
    .sort(byTime);

/** The report that an addendum follows, or else the document itself. */
export const reportBehind = (document: DataSet, documents: readonly DataSet[]): DataSet =>
  (isAddendum(document) && documents.find((one) => addendaTo(one, [document]).length > 0)) || document;

export const isSuperseded = (report: DataSet, documents: readonly DataSet[]): boolean =>
  documents.some((one) => readStatus(one).predecessors.includes(uidOf(report)));

/** Where a study's reporting stands. Superseded versions are left out. */
export interface StudyReport {
  /** The latest signed report. */
  final: DataSet | undefined;
  addenda: DataSet[];
  /** Oldest first. */
  unsigned: DataSet[];
}

export function studyReport(documents: readonly DataSet[]): StudyReport {
  const reports = documents
    .filter((one) => isReadersReport(one) && !isAddendum(one) && !isSuperseded(one, documents))
    .sort(byTime);
  const final = reports.findLast(isSigned);
  return {
    final,
    addenda: final ? addendaTo(final, documents) : [],
    unsigned: reports.filter((one) => !isSigned(one)),
  };
}

/** The UIDs of the reports that a new one would follow or supersede. */
export const currentReports = ({ final, addenda, unsigned }: StudyReport): string[] =>
  (final ? [final, ...addenda] : unsigned).map(uidOf);
