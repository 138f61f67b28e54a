import { formatDate, formatPersonName, formatTime } from '#app/dicom/format';

export const patientLabel = ({ patientName }: { patientName: string }): string =>
  formatPersonName(patientName) || 'No name';

export function dateTimeLabel(date: string, time: string): string {
  return date ? `${formatDate(date, navigator.language)}${time ? `, ${formatTime(time)}` : ''}` : '';
}

const moments = new Intl.DateTimeFormat(navigator.language, {
  dateStyle: 'medium',
  timeStyle: 'short',
  hourCycle: 'h23',
});

export const momentLabel = (milliseconds: number): string => moments.format(milliseconds);
