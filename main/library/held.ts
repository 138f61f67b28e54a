import { createHash, randomUUID } from 'node:crypto';
import type { ConflictKind } from '#app/contract/library';
import { foldText } from '#app/dicom/matching';
import type { Catalog, StoredFile } from './catalog';
import { areIdentical } from './comparison';
import type { LibraryContext } from './context';
import { patientKeywords, type Description } from './description';

/** An object that is safely stored but kept out of its study. */
export interface HeldRecord extends StoredFile {
  /** Shared by the objects that one decision settles. */
  batch: string;
  conflict: ConflictKind;
  reason: string;
  sender: string;
  heldAt: number;
  instanceUid: string;
  studyUid: string;
  existingStudyUid: string;
  modality: string;
  /** The object's own study-level values, as JSON. */
  study: string;
}

export type HoldReason = Pick<HeldRecord, 'conflict' | 'reason' | 'existingStudyUid' | 'sender'> & {
  heldPath?: string;
};

/** Returns false, leaving the file where it is, when an identical one is already held. Call it exclusively. */
export async function hold(
  context: LibraryContext,
  file: StoredFile,
  { study, series, instance }: Description,
  grounds: HoldReason,
): Promise<boolean> {
  const { store, catalog } = context;
  const { conflict, reason, existingStudyUid, sender } = grounds;
  for (const other of catalog.db.all<HeldRecord>(
    'SELECT * FROM held WHERE instanceUid = ?',
    instance.SOPInstanceUID,
  )) {
    if (other.path !== grounds.heldPath && (await areIdentical(store, other, file))) return false;
  }

  const path = file.path.startsWith('held/') ? file.path : `held/${randomUUID()}-${file.checksum}.dcm`;
  await store.move([{ from: file.path, to: path }]);
  const key = [
    conflict,
    reason,
    existingStudyUid,
    study.StudyInstanceUID,
    ...patientKeywords.map((keyword) => foldText(study[keyword])),
  ];
  const record: HeldRecord = {
    path,
    size: file.size,
    checksum: file.checksum,
    batch: createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 32),
    conflict,
    reason,
    sender,
    heldAt: Date.now(),
    instanceUid: instance.SOPInstanceUID,
    studyUid: study.StudyInstanceUID,
    existingStudyUid,
    modality: series.Modality,
    study: JSON.stringify(study),
  };
  catalog.db.insert('held', { ...record });
  context.observer.heldChanged();
  context.observer.studyChanged(record.studyUid);
  return true;
}

export function heldCount({ db }: Catalog, studyUid?: string): number {
  const row =
    studyUid === undefined
      ? db.get('SELECT count(*) AS count FROM held')
      : db.get('SELECT count(*) AS count FROM held WHERE studyUid = ?', studyUid);
  return (row as { count: number }).count;
}

export function heldAt({ db }: Catalog, path: string): HeldRecord | undefined {
  return db.get('SELECT * FROM held WHERE path = ?', path);
}

/** The held objects by batch, in order of arrival. */
export function heldBatches({ db }: Catalog): Map<string, HeldRecord[]> {
  return Map.groupBy(db.all<HeldRecord>('SELECT * FROM held ORDER BY rowid'), (record) => record.batch);
}
