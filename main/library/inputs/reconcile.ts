import { nameWithId } from '#app/base/bidi';
import { RequestError } from '#app/base/errors';
import type { Reconciliation, ReviewedPatient } from '#app/contract/importing';
import { PatientField } from '#app/contract/settings';
import { recordedEdits, type Change } from '#app/dicom/change-records';
import { formatPersonName } from '#app/dicom/format';
import { valuesConflict } from '#app/dicom/matching';
import type { OpenDicomFile } from '../../base/files/dicom-file';
import { rewriteFile } from '../../base/files/rewrite-file';
import type { Catalog, StudyRecord } from '../catalog';
import { patientKeywords, type PatientValues } from '../description';
import { conflictingFields, patientValuesOf, toPatient } from '../patients';
import type { Listed } from './listed-files';

/** A study by its files, with what the DICOMDIR says of those that are chosen. */
export interface ChosenStudy {
  study: StudyRecord;
  listed: Listed[];
}

/** The file as it is to be kept or sent. Undefined if it needs no change. */
export type Reconciler = (file: OpenDicomFile, studyUid: string) => AsyncIterable<Uint8Array> | undefined;

const IDENTITY = PatientField.options.slice(0, 3);

const named = ({ PatientName, PatientID }: PatientValues): string =>
  nameWithId(formatPersonName(PatientName), PatientID);

/** Two of the patients that contradict each other, if any do. */
function clash(patients: readonly PatientValues[]): string | undefined {
  const distinct = [...new Map(patients.map((one) => [JSON.stringify(patientValuesOf(one)), one])).values()];
  for (const a of distinct) {
    const b = distinct.find((other) => conflictingFields(a, other, IDENTITY).length > 0);
    if (b) return `${named(a)} and ${named(b)}`;
  }
  return undefined;
}

const recordsOf = ({ listed }: ChosenStudy): PatientValues[] => [
  ...new Set(listed.map(({ study }) => study)),
];

/** What a DICOMDIR leaves empty is no difference, nor are letter case and padding. */
function differencesOf(chosen: ChosenStudy): ReviewedPatient['differences'] {
  return PatientField.options.flatMap((keyword) => {
    const files = chosen.study[keyword];
    return [...new Set(recordsOf(chosen).map((record) => record[keyword]))]
      .filter((value) => /[^ ^=]/.test(value) && (!files || valuesConflict(keyword, files, value)))
      .map((directory) => ({ keyword, files, directory }));
  });
}

function isAdoptable(chosen: ChosenStudy): boolean {
  const keywords = differencesOf(chosen).map(({ keyword }) => keyword);
  return (
    keywords.length === 0 ||
    (chosen.listed.every(({ placed }) => placed) &&
      new Set(keywords).size === keywords.length &&
      !clash(recordsOf(chosen)))
  );
}

export function review(studies: readonly ChosenStudy[]): ReviewedPatient[] {
  const all = studies.map((chosen) => ({
    patient: toPatient(chosen.study),
    differences: differencesOf(chosen),
    adoptable: isAdoptable(chosen),
  }));
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
}

function refuse(message: string): never {
  throw new RequestError('usage', message);
}

function adopted(studies: readonly ChosenStudy[]): Map<string, Change['values']> {
  if (!studies.every(isAdoptable))
    refuse("The DICOMDIR's records are faulty, so its patient values cannot be adopted.");
  // A review reads one file of each series, so another patient's file may be among the rest.
  const members = studies.flatMap(({ study, listed }) => listed.map(({ series }) => ({ series, study })));
  for (const group of Map.groupBy(members, ({ series }) => series).values()) {
    const mixed = clash([...new Set(group.map(({ study }) => study))]);
    if (mixed) refuse(`One series of the DICOMDIR has files of ${mixed}, so its values cannot be adopted.`);
  }
  return new Map(
    studies.map((chosen) => [
      chosen.study.StudyInstanceUID,
      Object.fromEntries(differencesOf(chosen).map(({ keyword, directory }) => [keyword, directory])),
    ]),
  );
}

/** Refuses, before anything is changed, what would give two people one identity. */
export function reconcilerFor(
  studies: readonly ChosenStudy[],
  { prefer, assignTo, values: typed }: Reconciliation,
  library: Catalog,
): Reconciler {
  const target = assignTo ? library.study(assignTo) : undefined;
  if (assignTo && !target) throw new RequestError('not-found', 'That patient is no longer in the library.');
  const given = Object.fromEntries(
    Object.entries({ ...(target && patientValuesOf(target)), ...typed }).filter(
      ([, text]) => text !== undefined,
    ),
  ) as Change['values'];
  const mixed =
    patientKeywords.some((keyword) => keyword in given) && clash(studies.map(({ study }) => study));
  if (mixed) refuse(`What is chosen is of ${mixed}. Give values to one patient at a time.`);
  if (given.AccessionNumber && studies.length > 1)
    refuse(`An accession number is for one study, and ${studies.length} are chosen.`);
  const fromDirectory = prefer === 'directory' ? adopted(studies) : undefined;

  return (file, studyUid) => {
    const values = { ...fromDirectory?.get(studyUid), ...given };
    // An issuer applies only to the ID that it came with.
    const formerId = target?.PatientID ?? file.dataSet.string('PatientID');
    if (values.PatientID && values.PatientID !== formerId)
      values.IssuerOfPatientID = typed.IssuerOfPatientID ?? '';
    const source = file.meta?.string('SourceApplicationEntityTitle') ?? '';
    const edits = recordedEdits(file.dataSet, {
      values,
      person: 'same',
      reason: 'CORRECT',
      at: new Date(),
      source,
    });
    return edits.size > 0 ? rewriteFile(file, edits) : undefined;
  };
}
