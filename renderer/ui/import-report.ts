import type { ImportReport, SkippedFile } from '#app/contract/library';
import { count } from '../platform/count';
import { showReasons } from './components/reasons';
import { toast } from './components/toast';
import { showScreen } from './navigation';

export const failuresFirst = (files: SkippedFile[]): SkippedFile[] =>
  files.toSorted((a, b) => Number(b.failure) - Number(a.failure));

export function describeSkipped(skipped: SkippedFile[]): string {
  const [only] = skipped;
  return only && skipped.length === 1
    ? `Skipped ${only.path.split(/[\\/]/).at(-1)}: ${only.reason}`
    : `Skipped ${count(skipped.length, 'file')}.`;
}

/** Tells the user what became of each file of an import. */
export function reportImport(
  { stored, duplicates, held, skipped, warning }: ImportReport,
  verb: 'Imported' | 'Restored' | 'Stored' = 'Imported',
): void {
  const done = verb.toLowerCase();
  const sentences = [
    stored > 0 ? `${verb} ${count(stored, 'object')}.` : `Nothing new was ${done}.`,
    duplicates > 0 && `${count(duplicates, 'object was', 'objects were')} already in the library.`,
    held.length > 0 && `${count(held.length, 'object is', 'objects are')} held for your decision.`,
    skipped.length > 0 && describeSkipped(skipped),
    warning,
  ];
  const details = {
    label: 'Details',
    run: () => showReasons(`Files not ${done}`, [...failuresFirst(skipped), ...held]),
  };
  const review = { label: 'Review', run: () => showScreen('held') };
  toast(sentences.filter(Boolean).join(' '), {
    tone: skipped.some((file) => file.failure) ? 'error' : held.length > 0 || warning ? 'warning' : 'info',
    action: skipped.length > 0 ? details : held.length > 0 ? review : undefined,
  });
}
