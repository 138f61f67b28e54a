import { dotted } from '#app/base/bidi';
import { formatDate, formatPersonName, formatTime } from '#app/dicom/format';
import { findStorageClass } from '#app/dicom/sop-classes';
import type { StudyRow } from '#app/view/study-row';

export const patientLabel = ({ patientName }: { patientName: string }): string =>
  formatPersonName(patientName) || 'No name';

export function dateTimeLabel(date: string, time: string): string {
  return date ? `${formatDate(date, navigator.language)}${time ? `, ${formatTime(time)}` : ''}` : '';
}

export const studyLabel = (row: StudyRow): string =>
  dotted([patientLabel(row), row.patientId, row.description, dateTimeLabel(row.date, row.time)]);

/** Such as `Image 14`. */
export function objectLabel(sopClassUid: string, number: number | string | null): string {
  const { kind, name = 'Object' } = findStorageClass(sopClassUid) ?? {};
  return `${kind === 'image' ? 'Image' : name} ${number ?? ''}`.trim();
}

const moments = new Intl.DateTimeFormat(navigator.language, {
  dateStyle: 'medium',
  timeStyle: 'short',
  hourCycle: 'h23',
});

export const momentLabel = (milliseconds: number): string => moments.format(milliseconds);

/** `PatientID` reads `Patient ID`. */
export const spaced = (keyword: string): string =>
  keyword.replace(/([a-z])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4');

export const sentenceCase = (text = ''): string => text.charAt(0) + text.slice(1).toLowerCase();
