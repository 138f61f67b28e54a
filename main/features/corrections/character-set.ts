import { RequestError } from '#app/base/errors';
import type { Reading } from '#app/contract/corrections/changes';
import { characterSetNames, readInNamedSet } from '#app/dicom/character-sets';
import { checksumOf } from '../../base/files/checksum';
import { openDicomFile } from '../../base/files/dicom-file';
import { declaring } from '../../base/files/named-set';
import type { Task } from '../../base/task';
import type { InstanceRecord, StoredFile } from '../../library/catalog';
import { stageCorrected } from '../../library/corrections';
import { describe, indexedKeywords, shortValue, type Values } from '../../library/description';
import { exchange } from '../../library/exchange';
import type { Library } from '../../library/library';
import { purgedCount } from '../../library/purged';
import { needStudy } from './studies';

/** How an object's words read in each character set that fits its bytes. */
export async function readingsOf(path: string): Promise<Reading[]> {
  using file = await openDicomFile(path);
  const { dataSet } = file;
  const present = dataSet.characterSet;
  const keywords = [
    'StudyDescription',
    'SeriesDescription',
    'ReferringPhysicianName',
    'InstitutionName',
  ] as const;
  return Object.keys(characterSetNames).flatMap((characterSet) => {
    dataSet.readAs(undefined);
    const outcome = readInNamedSet(dataSet, characterSet);
    if (outcome !== 'changed' && characterSet !== present) return [];
    const others = keywords
      .map((keyword) => shortValue(dataSet, keyword))
      .filter((text) => /\P{ASCII}/u.test(text));
    return {
      characterSet,
      patientName: shortValue(dataSet, 'PatientName'),
      others,
      isPresent: characterSet === present,
    };
  });
}

/** Makes a study's objects declare a character set, all or none. Returns how many changed. Call it exclusively. */
export async function declareCharacterSet(
  library: Library,
  studyUid: string,
  characterSet: string,
  who: string,
  task: Task,
): Promise<number> {
  const { catalog, store, state } = library;
  const study = needStudy(catalog, studyUid);
  if (purgedCount(library, studyUid) > 0) throw new RequestError('failed', 'Recall the study first.');
  const record = { reason: 'CORRECT', author: { who, why: 'Its character set was named.' } } as const;
  const objects = catalog.instancesOfStudy(studyUid);
  const [copies, others] = [new Map<string, StoredFile>(), new Array<InstanceRecord>()];
  const values: Partial<Values<'study'>> = {};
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
      const copy = declaring(file, characterSet, record);
      if (copy === 'unfit')
        throw new RequestError('usage', `Some of its text cannot be ${characterSet}. Nothing was changed.`);
      if (copy === 'unconcerned') others.push(object);
      else copies.set(object.path, await store.stage(copy));
      const after = describe(file).study;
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
    state.ledger.setCharacterSet(studyUid, characterSet);
  } catch (error) {
    for (const { path } of copies.values()) store.discard(path);
    throw error;
  }
  if (copies.size === 0) return 0;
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
