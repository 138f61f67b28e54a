import type { Purged } from '../../library/copies';
import type { Inspector } from '../../network/inspection';
import type { NetworkJobContext } from './context';

const OTHER_VERSION = 'The archive gave back another version than was purged.';

/** Compares each recalled object with what was purged. Another version is kept, being all there is, and marks its study. */
export function recallCheck(
  { library, pictures }: NetworkJobContext,
  { study, node, instanceUids }: Purged,
  mismatched: Set<string>,
): Inspector {
  const { state, catalog, observer } = library;
  const purged = new Set(instanceUids.filter((uid) => !catalog.instance(uid)));
  return {
    concerns: ({ sopInstanceUid }) => purged.has(sopInstanceUid),
    async inspect({ file, uid }) {
      const expected = purged.has(uid) && state.copies.fingerprintAt(node, uid);
      if (!expected || expected === (await pictures.fingerprint(library.store.absolute(file.path))))
        return true;
      mismatched.add(uid);
      // Under a key of its own, which the object's arrival does not clear.
      state.durably(() => state.addShortfall(study.StudyInstanceUID, `purged ${uid}`, OTHER_VERSION));
      observer.studyChanged(study.StudyInstanceUID);
      return true;
    },
  };
}
