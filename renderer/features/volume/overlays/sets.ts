import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { readSet, type LoadedSet, type SetRef } from '#app/view/part-sets';
import type { PartSet } from '#app/volume/overlays/solid';
import { readStoredFrame } from '../../../pixels/stored-frames';
import { useNavigation } from '../../../ui/navigation';
import { readObject } from '../../../ui/objects';
import { tabState } from '../../../viewer/store';

export { isPartSet, setsIn, type LoadedSet, type SetRef } from '#app/view/part-sets';

/** Those that have been read, by key. */
export const useSets = create<Record<string, LoadedSet>>(() => ({}));
const loads = new Map<string, { studyUid: string; done: Promise<LoadedSet> }>();

async function read({ source, instance }: SetRef): Promise<PartSet> {
  const { uid } = instance;
  const dataSet = await readObject({ source, uid });
  return readSet(instance, dataSet, (frame) => readStoredFrame({ source, uid, frame }, false));
}

/** Reads it once. With `retry`, one that failed is read again. */
export function loadSet(ref: SetRef, retry = false): Promise<LoadedSet> {
  const { key, studyUid } = ref;
  if (!loads.has(key) || (retry && useSets.getState()[key]?.failure !== undefined)) {
    const done = read(ref).then(
      (set): LoadedSet => ({ set }),
      (error: unknown): LoadedSet => ({ failure: messageOf(error) }),
    );
    loads.set(key, { studyUid, done });
    void done.then((loaded) => loads.has(key) && useSets.setState({ [key]: loaded }));
  }
  return loads.get(key)!.done;
}

useNavigation.subscribe(({ tabs }) => {
  for (const [key, { studyUid }] of loads)
    if (!tabs.some(({ id }) => tabState(id).studies[studyUid])) loads.delete(key);
  useSets.setState(
    (sets) => Object.fromEntries(Object.entries(sets).filter(([key]) => loads.has(key))),
    true,
  );
});
