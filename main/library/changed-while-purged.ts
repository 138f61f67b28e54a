import type { StoredFile } from './catalog';
import type { LibraryContext } from './context';
import type { Description } from './description';
import type { Hold } from './late-arrivals';

/** An object that differs from the purged one under its UID is held, just as if that one were here. */
export async function holdChangedWhilePurged(
  { catalog, state, store, observer }: LibraryContext,
  { instance }: Description,
  file: StoredFile,
): Promise<Hold | undefined> {
  const purged = state.copies.purgedObject(instance.SOPInstanceUID);
  if (!purged?.fingerprint || catalog.instance(instance.SOPInstanceUID)) return undefined;
  if (purged.fingerprint === (await observer.fingerprintOf?.(store.absolute(file.path)))) return undefined;
  return {
    action: 'hold',
    conflict: 'instance-differs',
    reason: 'The library had a different object under the same instance UID, which is now in the archive.',
    existingStudyUid: purged.studyUid,
  };
}
