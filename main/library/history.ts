import type { ChangeRecord } from '#app/contract/library';
import { readChanges } from '#app/dicom/change-records';
import { nameOf } from '#app/dicom/dictionary';
import { setImmediate } from 'node:timers/promises';
import { openDicomFile } from '../files/dicom-file';

/** The change records of a study's files, newest first. A change made to many of them is listed once. */
export async function historyOf(paths: readonly string[]): Promise<ChangeRecord[]> {
  const records = new Map<string, ChangeRecord>();
  for (const path of paths) {
    using file = await openDicomFile(path);
    for (const { at, system, reason, who, why, changes: all } of readChanges(file.dataSet)) {
      const changes = all.map(({ tag, before, after }) => ({ keyword: nameOf(tag), before, now: after }));
      const key = JSON.stringify([
        // What has an author has one time. Other changes are made object by object.
        who ? at : at.slice(0, 8),
        who,
        why,
        system,
        reason,
        changes.map((change) => (change.keyword === 'SOPInstanceUID' ? change.keyword : change)),
      ]);
      const record = records.get(key) ?? { at, system, reason, who, why, changes, count: 0 };
      record.count++;
      records.set(key, record);
    }
    await setImmediate();
  }
  return [...records.values()].sort((a, b) => b.at.localeCompare(a.at));
}
