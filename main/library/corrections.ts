import { recordedEdits, type Change } from '#app/dicom/change-records';
import type { DataSet } from '#app/dicom/data-set';
import { checksumOf } from '../files/checksum';
import { openDicomFile } from '../files/dicom-file';
import { rewriteFile } from '../files/rewrite-file';
import type { StoredFile } from './catalog';
import type { LibraryContext } from './context';
import { patientKeywords, type PatientValues } from './description';
import { exchange } from './exchange';
import type { FileStore } from './file-store';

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

/** Gives every object of a study the patient's details, all or none. The originals go to the bin. Call it exclusively. */
export async function adoptPatient(
  context: LibraryContext,
  studyUid: string,
  patient: PatientValues,
  record: Pick<Change, 'reason' | 'author'>,
): Promise<void> {
  const { store, catalog } = context;
  const study = catalog.study(studyUid);
  if (!study) return;
  // With the same ID it is the same person, and what the newcomer leaves empty still holds.
  const samePerson = patient.PatientID === study.PatientID || !patient.PatientID;
  const values = Object.fromEntries(
    patientKeywords.flatMap((keyword) =>
      patient[keyword] || !samePerson ? [[keyword, patient[keyword]]] : [],
    ),
  );

  const at = new Date();
  const remove: string[] = [];
  const add: StoredFile[] = [];
  try {
    for (const instance of catalog.instancesOfStudy(studyUid)) {
      const corrected = await stageCorrected(store, instance, { values, at, ...record });
      if (!corrected) continue;
      remove.push(instance.path);
      add.push(corrected);
    }
  } catch (error) {
    for (const file of add) store.discard(file.path);
    throw error;
  }
  if (add.length > 0) await exchange(context, { reason: 'corrected', study, remove, add });
  context.observer.studyChanged(studyUid);
}
