import { z } from 'zod';
import { findStorageClass } from '#app/dicom/sop-classes';
import { encodeFile } from '#app/dicom/write-file';
import { writeSelection } from '#app/objects/key-objects/selection';
import { localTitle, OF_INTEREST } from '#app/objects/key-objects/titles';
import { Code } from '#app/objects/sr/code';
import type { Reference } from '#app/objects/sr/read';
import { Evidence } from '#app/objects/sr/references';
import { uidOf, type ImageName } from '#app/volume/image-name';
import { count } from '../../platform/count';
import { draftKeyOf } from '../../platform/draft-key';
import { transport } from '../../platform/transport';
import { confirm } from '../../ui/components/confirm';
import { toast } from '../../ui/components/toast';
import { createDrafts } from '../../ui/drafts';
import { prepareToSave } from '../../ui/objects';
import { activeDisplayed, ownStudyOf, studiesOf, type ViewerStudy } from '../../viewer/api';
import { evidenceIn } from '../../viewer/instances';
import { windowOf } from '../../viewer/kept-window';
import type { DocumentEntry } from './document-list';
import { storeSnapshot } from './snapshot';
import { loadStudies, readSource } from './studies';

const KeyDraft = z.object({
  images: z.array(Evidence),
  /** Absent while the user words a title of their own. */
  title: Code.optional(),
  ownTitle: z.string(),
  modifier: Code.optional(),
  description: z.string(),
  supersedes: z.array(z.string()),
  /** The studies that hold what it supersedes. They get the new version too. */
  formerStudies: z.array(z.string()),
});
export type KeyDraft = z.infer<typeof KeyDraft>;

const BLANK: KeyDraft = {
  images: [],
  title: OF_INTEREST,
  ownTitle: '',
  description: '',
  supersedes: [],
  formerStudies: [],
};

/** By the study being read, even for marks on its priors. */
export const keyDrafts = createDrafts('key-images', KeyDraft, 'key images');

export const referenceTo = ({ sopClassUid, uid, frame, window }: Evidence): Reference => ({
  sopClassUid,
  uid,
  frames: frame ? [frame] : [],
  stateUid: '',
  window,
});

export const names = ({ uid, frame }: Evidence, image: ImageName): boolean =>
  uid === uidOf(image) && (frame ?? image.frame) === image.frame;

export async function toggleKeyImage(): Promise<void> {
  const shown = activeDisplayed();
  if (!shown) return;
  const { tabId, row, image } = shown;
  const own = ownStudyOf(tabId)!.row;
  const identity = ['patientId', 'issuer', 'patientName', 'birthDate'] as const;
  if (identity.some((field) => row[field] !== own[field]))
    throw new Error('This image may be of another patient. Open its own study to mark it.');
  // A selection can name only what is stored.
  const isStored = !image.derived && !shown.frame.tile;
  const mark = isStored
    ? { ...evidenceIn(studiesOf(tabId)[row.uid]!, image), window: windowOf(shown) }
    : await storeSnapshot();
  if (!mark) return;
  if (!isStored) toast('Saved a snapshot of this view, and marked it as a key image.');
  await keyDrafts.change(draftKeyOf(own), (now) => {
    const draft = now ?? BLANK;
    const others = draft.images.filter((one) => !(isStored && names(one, image)));
    return { ...draft, images: others.length < draft.images.length ? others : [...others, mark] };
  });
}

export async function discardMarks(draftKey: string): Promise<boolean> {
  const marks = (await keyDrafts.get(draftKey))?.images.length ?? 0;
  const message = `${count(marks, 'mark has', 'marks have')} not been saved.`;
  if (
    marks > 0 &&
    !(await confirm({ title: 'Discard the marks?', message, action: 'Discard', danger: true }))
  )
    return false;
  await keyDrafts.change(draftKey, () => null);
  return true;
}

/** Undefined for a selection that holds more than plain images, since a new version would lose the rest. */
export function draftOf({ selection, evidence = [] }: DocumentEntry, studyUid: string): KeyDraft | undefined {
  if (!selection) return undefined;
  const { title, modifier, description, references, copies, supersedes } = selection;
  const byUid = new Map(evidence.map((one) => [one.uid, one]));
  const isPlain = ({ uid, sopClassUid, stateUid }: Reference): boolean =>
    byUid.has(uid) && !stateUid && findStorageClass(sopClassUid)?.kind === 'image';
  if (!references.every(isPlain)) return undefined;
  const images = references.flatMap(({ uid, frames, window }) =>
    (frames.length > 0 ? frames : [undefined]).map((frame) => ({ ...byUid.get(uid)!, frame, window })),
  );
  const formerStudies = [studyUid, ...new Set(images.map((image) => image.studyUid))];
  return {
    images,
    title,
    modifier,
    description,
    ownTitle: '',
    supersedes: [...supersedes, ...copies],
    formerStudies,
  };
}

export async function saveSelection(tabId: string, own: ViewerStudy, draft: KeyDraft): Promise<void> {
  const title = draft.title ?? localTitle(draft.ownTitle);
  const uids = [...new Set([...draft.images.map(({ studyUid }) => studyUid), ...draft.formerStudies])];
  await loadStudies(tabId, uids);
  const present = uids.flatMap((uid) => studiesOf(tabId)[uid] ?? []);
  const homes = [];
  for (const study of present.length > 0 ? present : [own]) {
    const destination = await prepareToSave(study.row);
    if (!destination) return;
    homes.push({ source: await readSource(study), destination });
  }

  const files = writeSelection({ ...draft, title }, homes).map((copy) => encodeFile(copy));
  await transport.request('objects.store', { files });
  // Marks made meanwhile stay.
  await keyDrafts.change(draftKeyOf(own.row), (now) => {
    const later =
      now?.images.filter(
        (one) => !draft.images.some(({ uid, frame }) => uid === one.uid && frame === one.frame),
      ) ?? [];
    return later.length > 0 ? { ...BLANK, images: later } : null;
  });
  toast(
    `Saved ${count(draft.images.length, 'key image')}${homes.length > 1 ? `, in each of ${homes.length} studies` : ''}.`,
  );
  if (draft.title) return;
  const { keyTitles } = (await transport.request('settings.get', {})).reader;
  const remembered = [...new Set([title.meaning, ...keyTitles])].slice(0, 50);
  await transport.request('settings.set', { values: { 'reader.keyTitles': remembered } });
}
