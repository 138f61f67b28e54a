import { setImmediate } from 'node:timers/promises';
import type { ChangeRecord } from '#app/contract/library';
import { readChanges } from '#app/dicom/change-records';
import { nameOf } from '#app/dicom/dictionary';
import { openDicomFile } from '../base/files/dicom-file';
import type { LibraryContext } from './context';

type Context = Pick<LibraryContext, 'catalog' | 'state' | 'store'>;

function keyOf({ who, at, why, system, reason, changes }: Omit<ChangeRecord, 'count'>): string {
  return JSON.stringify([
    // What has an author has one time. Other changes are made object by object.
    who ? at : at.slice(0, 8),
    who,
    why,
    system,
    reason,
    changes.map((change) => (change.keyword === 'SOPInstanceUID' ? change.keyword : change)),
  ]);
}

const newestFirst = (a: ChangeRecord, b: ChangeRecord): number => b.at.localeCompare(a.at);

/** The change records of a study's files, newest first. A change made to many of them is listed once. */
export async function historyOf(paths: readonly string[]): Promise<ChangeRecord[]> {
  const records = new Map<string, ChangeRecord>();
  for (const path of paths) {
    using file = await openDicomFile(path);
    for (const { at, system, reason, who, why, changes: all } of readChanges(file.dataSet)) {
      const changes = all.map(({ tag, before, after }) => ({ keyword: nameOf(tag), before, now: after }));
      const key = keyOf({ at, system, reason, who, why, changes });
      const record = records.get(key) ?? { at, system, reason, who, why, changes, count: 0 };
      record.count++;
      records.set(key, record);
    }
    await setImmediate();
  }
  return [...records.values()].sort(newestFirst);
}

/** The history of a study of the library, with what its files said when they were last purged. */
export async function libraryHistoryOf(
  { catalog, state, store }: Context,
  studyUid: string,
): Promise<ChangeRecord[]> {
  const row = state.db.get<{ json: string }>('SELECT json FROM histories WHERE studyUid = ?', studyUid);
  const kept = JSON.parse(row?.json ?? '[]') as ChangeRecord[];
  const [keys, times] = [new Set(kept.map(keyOf)), new Set(kept.map(({ at }) => at))];
  // A record that left without its author and former values is known by its time.
  const isKept = (record: ChangeRecord): boolean =>
    keys.has(keyOf(record)) || (!record.who && times.has(record.at));
  const filed = await historyOf(catalog.instancesOfStudy(studyUid).map(({ path }) => store.absolute(path)));
  return [...filed.filter((record) => !isKept(record)), ...kept].sort(newestFirst);
}

/** Call it before a purge. The archive's copies do not name a former patient, so a recall cannot bring that back. */
export async function keepHistory(context: Context, studyUid: string): Promise<void> {
  const { db } = context.state;
  const records = await libraryHistoryOf(context, studyUid);
  if (records.length > 0)
    db.durably(() =>
      db.run('INSERT OR REPLACE INTO histories VALUES (?, ?)', studyUid, JSON.stringify(records)),
    );
}
