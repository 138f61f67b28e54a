import { fillFields } from '../../base/bidi';
import type { captionFields, SheetFacts } from '../../contract/print/film';
import { formatDate, formatPersonName } from '../../dicom/format';
import type { Patient, StudyRow } from '../../view/study-row';

const SEPARATOR = ' · ';

/** Equal for the studies of one patient. */
export const patientKey = ({ patientId, issuer, patientName, birthDate }: Patient): string =>
  JSON.stringify([patientId, issuer, formatPersonName(patientName).toLowerCase(), birthDate]);

export const patientsOf = (rows: readonly StudyRow[]): StudyRow[] => [
  ...new Map(rows.map((row) => [patientKey(row), row])).values(),
];

/** Fills in `captionFields` from a sheet's studies. A sheet with several patients gets no patient's name. */
export function fillCaption(
  text: string,
  { number, count }: Pick<SheetFacts, 'number' | 'count'>,
  rows: readonly StudyRow[],
  fill: (template: string, values: Record<string, string>) => string = fillFields,
): string {
  const mixed = patientsOf(rows).length > 1;
  const all = (read: (row: StudyRow) => string): string =>
    [...new Set(rows.map(read))].filter(Boolean).join(', ');
  const personal = (read: (row: StudyRow) => string): string => (mixed ? '' : all(read));
  const values: Record<keyof typeof captionFields, string> = {
    patient: mixed ? 'SEVERAL PATIENTS' : formatPersonName(rows[0]?.patientName ?? ''),
    id: personal((row) => row.patientId),
    born: personal((row) => formatDate(row.birthDate)),
    date: personal((row) => formatDate(row.date)),
    study: personal((row) => row.description),
    accession: personal((row) => row.accessionNumber),
    institution: all((row) => row.institution),
    sheet: String(number),
    sheets: String(count),
  };
  const kept = text.split(SEPARATOR).filter((part) => fillFields(part, values).trim());
  return fill(kept.join(SEPARATOR), values)
    .split(SEPARATOR)
    .map((part) => part.trim())
    .join(SEPARATOR);
}
