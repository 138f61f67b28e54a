import { RequestError } from '#app/base/errors';
import { cameUndeclared } from '#app/dicom/name-character-set';
import { checksumOf } from '../base/files/checksum';
import { openDicomFile } from '../base/files/dicom-file';
import { copyInCharacterSet } from '../base/files/copy-in-character-set';
import type { Task } from '../base/task';
import type { InstanceRecord, StoredFile } from './catalog';
import type { LibraryContext } from './context';
import { stageCorrected } from './corrections';
import { describe, indexedKeywords, shortValue, type Values } from './description';
import { exchange } from './exchange';
import { purgedCount } from './purged';

export async function firstUndeclared(paths: readonly string[]): Promise<string | undefined> {
  for (const path of paths) {
    using file = await openDicomFile(path);
    if (cameUndeclared(file.dataSet)) return path;
  }
  return undefined;
}

/** Makes a study's objects declare a character set, all or none. Returns how many changed. Call it exclusively. */
export async function declareCharacterSet(
  library: LibraryContext,
  studyUid: string,
  characterSet: string,
  who: string,
  task: Task,
): Promise<number> {
  const { catalog, store, state } = library;
  const study = catalog.study(studyUid);
  if (!study) throw new RequestError('not-found', `The study ${studyUid} is not in the library.`);
  if (purgedCount(library, studyUid) > 0) throw new RequestError('failed', 'Recall the study first.');
  const record = { reason: 'CORRECT', author: { who, why: 'Its character set was named.' } } as const;
  const objects = catalog.instancesOfStudy(studyUid);
  const [copies, others] = [new Map<string, StoredFile>(), new Array<InstanceRecord>()];
  const values: Partial<Values<'study'>> = {};
  const named = {
    characterSet,
    overrides: !(await firstUndeclared(objects.map(({ path }) => store.absolute(path)))),
  };
  try {
    for (const [i, object] of objects.entries()) {
      task.signal.throwIfAborted();
      task.progress(i, objects.length);
      const path = store.absolute(object.path);
      if ((await checksumOf(path)) !== object.checksum)
        throw new RequestError(
          'failed',
          `The stored file ${object.path} is damaged. Check and repair the library first.`,
        );
      using file = await openDicomFile(path);
      const before = describe(file).study;
      const copy = copyInCharacterSet(file, named, record);
      if (copy === 'unfit')
        throw new RequestError('usage', `Some of its text cannot be ${characterSet}. Nothing was changed.`);
      if (copy === 'unconcerned') {
        others.push(object);
        continue;
      }
      const staged = await store.stage(copy);
      copies.set(object.path, staged);
      using declared = await store.openNew(staged);
      const after = describe(declared).study;
      for (const keyword of indexedKeywords.study)
        if (before[keyword] === study[keyword] && after[keyword] !== before[keyword])
          values[keyword] = after[keyword];
    }
    // A report or a snapshot that was made here has the garbled words, properly encoded.
    for (const object of Object.keys(values).length > 0 ? others : []) {
      const copy = await stageCorrected(store, object, (dataSet) => {
        const garbled = indexedKeywords.study.filter(
          (one) => one in values && shortValue(dataSet, one) === study[one],
        );
        return {
          ...record,
          person: 'same',
          values: Object.fromEntries(garbled.map((one) => [one, values[one]])),
        };
      });
      if (copy) copies.set(object.path, copy);
    }
    state.corrections.setCharacterSet(studyUid, named);
  } catch (error) {
    for (const { path } of copies.values()) store.discard(path);
    throw error;
  }
  if (copies.size > 0)
    await exchange(library, {
      reason: 'corrected',
      study,
      remove: [...copies.keys()],
      add: [...copies.values()],
      amendment: { studies: [[studyUid, values]] },
    });
  catalog.setTextInDoubt(studyUid, false);
  library.observer.studyChanged(studyUid);
  return copies.size;
}
