import { recordedEdits, type Change } from '#app/dicom/change-records';
import type { DataSet } from '#app/dicom/data-set';
import { tagOf, type Keyword, type Tag } from '#app/dicom/dictionary';
import { areTwoPeople, leftBehind } from '#app/dicom/people';
import { checksumOf } from '../base/files/checksum';
import { openDicomFile } from '../base/files/dicom-file';
import { rewriteFile } from '../base/files/rewrite-file';
import type { Amendment } from './amendment';
import type { StoredFile } from './catalog';
import type { LibraryContext } from './context';
import { patientKeywords, type Values } from './description';
import { exchange } from './exchange';
import type { FileStore } from './file-store';
import { patientValuesOf } from './patients';

/** The indexed attributes that come with a patient's order. */
const orderValues = ['AccessionNumber', 'ReferringPhysicianName', 'PatientAge'] as const;

export type Correction = Omit<Change, 'at' | 'source'> & { at?: Date };

/** Stages a copy with the change made and recorded. Undefined if the file already has those values. */
export async function stageCorrected(
  store: FileStore,
  file: StoredFile,
  correction: Correction | ((dataSet: DataSet) => Correction),
): Promise<StoredFile | undefined> {
  // A copy would get a fresh checksum, and so hide the damage.
  if ((await checksumOf(store.absolute(file.path))) !== file.checksum) {
    throw new Error(`The stored file ${file.path} is damaged. Check and repair the library first.`);
  }
  using original = await openDicomFile(store.absolute(file.path));
  const source = original.meta?.string('SourceApplicationEntityTitle') ?? '';
  const change = typeof correction === 'function' ? correction(original.dataSet) : correction;
  const edits = recordedEdits(original.dataSet, { at: new Date(), ...change, source });
  return edits.size === 0 ? undefined : await store.stage(rewriteFile(original, edits));
}

export const removalsOf = (keywords: readonly Keyword[]): Map<Tag, undefined> =>
  new Map(keywords.map((keyword) => [tagOf(keyword), undefined]));

/** Gives every object of a study the patient's details, all or none. The originals go to the bin. Call it exclusively. */
export async function adoptPatient(
  context: LibraryContext,
  studyUid: string,
  newcomer: Values<'study'>,
  record: Pick<Change, 'reason' | 'author'>,
): Promise<void> {
  const { store, catalog } = context;
  const study = catalog.study(studyUid);
  if (!study) return;
  // With the same ID, what the newcomer leaves empty still holds.
  const sameId = newcomer.PatientID === study.PatientID || !newcomer.PatientID;
  const person = areTwoPeople(study, newcomer) ? 'other' : 'same';
  const taken = [...patientKeywords, ...(person === 'other' || !sameId ? orderValues : [])];
  const values = Object.fromEntries(
    taken.flatMap((keyword) => (newcomer[keyword] || !sameId ? [[keyword, newcomer[keyword]]] : [])),
  );
  const removed = leftBehind(study, { ...study, ...values });
  const correction = { values, sequences: removalsOf(removed), person, at: new Date(), ...record } as const;

  const instances = catalog.instancesOfStudy(studyUid);
  const remove: string[] = [];
  const add: StoredFile[] = [];
  try {
    for (const instance of instances) {
      const corrected = await stageCorrected(store, instance, correction);
      if (!corrected) continue;
      remove.push(instance.path);
      add.push(corrected);
    }
  } catch (error) {
    for (const file of add) store.discard(file.path);
    throw error;
  }
  // A sender that may change a patient may also change them back, so only a person's decision is a precedent.
  const instanceUids = instances.map(({ uid }) => uid);
  const precedent = {
    studyUid,
    patient: patientValuesOf(study),
    after: values,
    removed,
    person,
    instanceUids,
  } as const;
  const amendment: Amendment = {
    studies: [[studyUid, values]],
    precedents: record.reason === 'CORRECT' ? [precedent] : [],
  };
  if (add.length > 0) await exchange(context, { reason: 'corrected', study, remove, add, amendment });
  context.observer.studyChanged(studyUid);
}
