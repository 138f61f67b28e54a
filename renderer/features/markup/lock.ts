import { useEffect } from 'react';
import { z } from 'zod';
import { create } from 'zustand';
import type { Markup } from '#app/objects/markup/markup';
import type { StudyRow } from '#app/view/study-row';
import { draftKeyOf } from '../../platform/draft-key';
import { confirm } from '../../ui/components/confirm';
import { toast } from '../../ui/components/toast';
import { createDrafts } from '../../ui/drafts';
import { ownStudyOf, studiesOf, type ViewerStudy } from '../../viewer/api';
import { viewerExtensions } from '../../viewer/extensions';
import { markupsLoaded, markupsOf } from './store';

/** Why a markup cannot be changed. It is `unknown` until the study's reports have been read. */
export type Lock = 'signed' | 'prior' | 'unknown';

export const lockWords: Record<Lock, string> = {
  signed: 'Locked by a verified report',
  prior: 'Locked: it is another study’s',
  unknown: 'Locked until the study’s reports are read',
};

/** By markup ID, the UID of the latest report that was verified with the markup in its tab. */
const signatures = createDrafts('signed-markup', z.record(z.string(), z.string()), 'lock on signed markup');

interface Locks {
  /** By draft key: when the study's latest report was verified, here or elsewhere, or 0. */
  verifiedAt: Record<string, number>;
  /** By markup ID: the tab in which it was drawn or unlocked, and its signature then. */
  open: Record<string, { tabId: string; signature: string | undefined }>;
}

const useLockStore = create<Locks>(() => ({ verifiedAt: {}, open: {} }));
const read = new WeakSet<ViewerStudy>();

/** Reads what `lockOf` needs of a study, and renders again when that changes. */
export function useLocks(study: ViewerStudy | undefined): void {
  const draftKey = draftKeyOf(study?.row);
  signatures.use(draftKey);
  useLockStore();
  useEffect(() => {
    if (!study || read.has(study)) return;
    read.add(study);
    Promise.all(viewerExtensions.reportSources.map((source) => source.verifiedAt(study))).then(
      (times) => {
        const at = Math.max(0, ...times);
        useLockStore.setState((state) =>
          state.verifiedAt[draftKey] === at ? state : { verifiedAt: { ...state.verifiedAt, [draftKey]: at } },
        );
      },
      () => read.delete(study),
    );
  }, [study, draftKey]);
}

export function lockOf(tabId: string, row: StudyRow, { id, createdAt }: Markup): Lock | undefined {
  const draftKey = draftKeyOf(row);
  const { verifiedAt, open } = useLockStore.getState();
  const [signed, verified] = [signatures.peek(draftKey), verifiedAt[draftKey]];
  if (open[id]?.tabId === tabId && open[id].signature === signed?.[id]) return undefined;
  if (signed === undefined || verified === undefined) return 'unknown';
  if (signed?.[id] || createdAt <= verified) return 'signed';
  return ownStudyOf(tabId)?.row.uid === row.uid ? undefined : 'prior';
}

/** Lets a tab change a markup until a report is next verified. */
export function allowChanges(tabId: string, draftKey: string, id: string): void {
  const signature = signatures.peek(draftKey)?.[id];
  useLockStore.setState(({ open }) => ({ open: { ...open, [id]: { tabId, signature } } }));
}

/** A report may quote the measurements of every study in its tab. */
export async function signMarkups(tabId: string, reportUid: string): Promise<void> {
  for (const draftKey of Object.values(studiesOf(tabId)).map(({ row }) => draftKeyOf(row))) {
    await markupsLoaded(draftKey);
    const signed = Object.fromEntries(markupsOf(draftKey).map(({ id }) => [id, reportUid]));
    if (Object.keys(signed).length > 0)
      await signatures.change(draftKey, (known) => ({ ...known, ...signed }));
  }
}

async function hasReportDraft(draftKey: string): Promise<boolean> {
  const answers = await Promise.all(
    viewerExtensions.reportSources.map((source) => source.hasDraft(draftKey)),
  );
  return answers.includes(true);
}

export async function askToUnlock(tabId: string, row: StudyRow, markup: Markup): Promise<void> {
  const isSigned = lockOf(tabId, row, markup) !== 'prior';
  const own = ownStudyOf(tabId)?.row;
  const isPriorsOwn =
    own?.uid !== row.uid &&
    markup.createdAt <= (useLockStore.getState().verifiedAt[draftKeyOf(row)] ?? Infinity);
  if (isSigned && (isPriorsOwn || !(await hasReportDraft(draftKeyOf(own)))))
    return toast(
      `A report was verified with this markup. To change it, first begin an addendum${isPriorsOwn ? ' in that study’s own tab' : ''}.`,
    );
  const message = isSigned
    ? 'The verified report keeps the value that it has. Correct that in your draft.'
    : 'It belongs to another study, and changes there too.';
  if (await confirm({ title: 'Unlock this markup?', message, action: 'Unlock' }))
    allowChanges(tabId, draftKeyOf(row), markup.id);
}
