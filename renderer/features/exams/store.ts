import { create } from 'zustand';
import type { Entries } from '#app/contract/exams/entries';
import { shownOf, type Exam } from '#app/contract/exams/exams';

/** After this long without an image, the patient may have changed, and must be confirmed again. */
const CONFIRMATION_LASTS_MS = 15 * 60_000;

interface ExamScreenState {
  /** The worklist's source as last chosen, or empty. */
  source: string;
  /** The exam and patient that the operator has lately confirmed in this window. */
  confirmed: string;
  /** The entries as they are being typed. */
  typed?: { examId: string; entries: Entries };
  /** The device that is wanted, so that it comes on again after a look at the images. */
  video?: { examId: string; name: string | null } | undefined;
}

export const useExamScreen = create<ExamScreenState>(() => ({
  source: localStorage.getItem('exams.source') ?? '',
  confirmed: '',
}));

export function chooseSource(source: string): void {
  localStorage.setItem('exams.source', source);
  useExamScreen.setState({ source });
}

export const confirmationKeyOf = (exam: Exam, user: string): string => JSON.stringify([shownOf(exam), user]);

let watch: ReturnType<typeof setInterval> | undefined;

export function confirmPatient(exam: Exam, user: string): void {
  const since = Date.now();
  clearInterval(watch);
  // By the clock, since a timer stands still while the machine sleeps.
  watch = setInterval(() => {
    if (Date.now() - since < CONFIRMATION_LASTS_MS) return;
    clearInterval(watch);
    useExamScreen.setState({ confirmed: '' });
  }, 1000);
  useExamScreen.setState({ confirmed: confirmationKeyOf(exam, user) });
}
