import { normalizeDate, normalizeTime } from '#app/dicom/format';
import { foldText } from '#app/dicom/matching';
import type { Values } from './description';

/** How many studies may share one second. */
export const IDS_PER_SECOND = 2 ** 20;
const LAST_SECOND = 2 ** 33 - 2;
const FIRST_MOMENT = Date.UTC(1850, 0, 1);

/**
 * The lowest row ID for a study of this date and time. IDs rise from the newest study to the oldest, and the
 * text index yields matches in ID order, so a search in the default order stops after its first rows.
 */
export function firstIdAt(studyDate: string, studyTime: string): number {
  const date = normalizeDate(studyDate);
  if (!date) return LAST_SECOND * IDS_PER_SECOND;
  const stamp = date + (normalizeTime(studyTime) || '000000');
  const part = (start: number, length = 2): number => Number(stamp.slice(start, start + length));
  const seconds =
    (Date.UTC(part(0, 4), part(4) - 1, part(6), part(8), part(10), Math.min(part(12), 59)) - FIRST_MOMENT) /
    1000;
  return (LAST_SECOND - Math.min(Math.max(seconds, 1), LAST_SECOND)) * IDS_PER_SECOND;
}

const MODALITY_MARK = '\ue000';

function wordsOf(text: string): string[] {
  return foldText(text)
    .split(/[\s^=,*\\\ue000\p{Cc}]+/u)
    .filter(Boolean);
}

export const modalityTerm = (modality: string): string => MODALITY_MARK + modality + MODALITY_MARK;

/** Two spaces lead each word, so that a trigram index can find a word by its first letter or two. */
export function searchTextOf(study: Values<'study'>, modalities: readonly string[]): string {
  const words = wordsOf(`${study.PatientName} ${study.PatientID} ${study.AccessionNumber}`);
  return [...words, ...modalities.map(modalityTerm)].map((word) => `  ${word}`).join('');
}

/** What a study's search text must contain: three letters or more anywhere, fewer at the start of a word. */
export function searchTermsOf(text: string): string[] {
  return [...new Set(wordsOf(text))].map((word) => ' '.repeat(Math.max(0, 3 - [...word].length)) + word);
}

export function nameKeyOf(patientName: string): string {
  return wordsOf(patientName.split('=').find(Boolean) ?? '').join(' ');
}
