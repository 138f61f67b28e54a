import type { RulePreview } from '#app/contract/rules/rules';
import type { RuleContext } from './context';
import { lineOf, note, PREVIEWED, recentStudies } from './record';
import { recordsOf } from './store';

/** Call this for studies that have just been marked as read. */
export function lockRead({ library }: RuleContext, studyUids: readonly string[]): void {
  if (!library.settings().rules.lock) return;
  for (const studyUid of studyUids)
    if (library.catalog.study(studyUid) && recordsOf(library).setLocked(studyUid, true))
      note(library, 'lock', { studyUid, message: 'Locked, having been marked as read.' });
}

export function previewLock({ library }: RuleContext): RulePreview {
  const lines = recentStudies(library).map((study) => {
    const { locked, read } = library.toRow(study);
    const otherwise = `It takes objects, and would lock when ${read ? 'next ' : ''}marked as read.`;
    return lineOf(study, locked ? 'Further objects are refused.' : otherwise);
  });
  return { summary: `The studies that came last, ${PREVIEWED} at most.`, lines };
}
