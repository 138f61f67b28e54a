import { create } from 'zustand';
import { shownOf, type Exam } from '#app/contract/exams/exams';
import type { Entries } from '#app/contract/exams/entries';

/** After this long without an image, someone else may be on the table. */
const SURE_MS = 15 * 60_000;

interface Desk {
  /** The worklist's source as last chosen, or empty. */
  source: string;
  /** The exam and patient that the operator has lately vouched for in this window. */
  vouched: string;
  /** The entries as they are being typed. */
  typed?: { examId: string; entries: Entries };
  /** The device that is wanted, so that it comes on again after a look at the images. */
  video?: { examId: string; name: string | null } | undefined;
}

export const useDesk = create<Desk>(() => ({
  source: localStorage.getItem('exams.source') ?? '',
  vouched: '',
}));

export function chooseSource(source: string): void {
  localStorage.setItem('exams.source', source);
  useDesk.setState({ source });
}

export const signatureOf = (exam: Exam, user: string): string => JSON.stringify([shownOf(exam), user]);

let watch: ReturnType<typeof setInterval> | undefined;

export function vouchFor(exam: Exam, user: string): void {
  const since = Date.now();
  clearInterval(watch);
  // By the clock, since a timer stands still while the machine sleeps.
  watch = setInterval(() => {
    if (Date.now() - since < SURE_MS) return;
    clearInterval(watch);
    useDesk.setState({ vouched: '' });
  }, 1000);
  useDesk.setState({ vouched: signatureOf(exam, user) });
}
