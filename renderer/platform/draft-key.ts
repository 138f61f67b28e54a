import type { StudyRow } from '#app/view/study-row';

/** Names a study's drafts and unsaved markup. The UID alone would not do: opened files may give it to another patient. */
export const draftKeyOf = (row: StudyRow | undefined): string => row?.draftKey ?? row?.uid ?? '';
