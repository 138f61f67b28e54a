import type { RuleKind, RuleLine } from '#app/contract/rules/rules';
import type { Caller } from '#app/contract/users';
import { counted } from '#app/base/counted';
import { titleOf } from '../../jobs/selection';
import type { StudyRecord } from '../../library/catalog';
import type { Library } from '../../library/library';
import { recordsOf } from './store';

/** Previews try a rule on this many of the studies that came last. */
export const PREVIEWED = 50;

export const asRule = (name: string): Caller => ({ via: 'rule', user: name });
export const objects = (count: number): string => counted(count, 'object');
export const studies = (count: number): string => counted(count, 'study', 'studies');

export function lineOf(study: StudyRecord, message: string, rule = '', failed = false): RuleLine {
  return { rule, subject: titleOf(study), message, failed };
}

export function recentStudies({ catalog }: Library): StudyRecord[] {
  const sql =
    'SELECT * FROM studies WHERE NumberOfStudyRelatedInstances > 0 ORDER BY receivedAt DESC LIMIT ?';
  return catalog.db.all(sql, PREVIEWED);
}

/** Adds to the record of what the rules did. A failure is also a notice, which names no patient. */
export function note(
  library: Library,
  kind: RuleKind,
  {
    studyUid = '',
    rule = '',
    subject = '',
    message,
    failed = false,
  }: Partial<RuleLine> & { studyUid?: string; message: string },
): void {
  if (failed)
    library.observer.notify(`Rules (${rule || kind})`, `${studyUid && `Study ${studyUid}: `}${message}`);
  try {
    recordsOf(library).record({ kind, rule, studyUid, subject, message, failed });
  } catch {
    // A full disk must not fail an action that has already been carried out.
  }
}
