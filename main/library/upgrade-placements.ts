import { setImmediate as breathe } from 'node:timers/promises';
import { openDicomFile } from '../base/files/dicom-file';
import { explain } from '../base/files/system-errors';
import type { LibraryContext } from './context';
import { describe } from './description';

const BATCH = 500;

interface Row {
  id: number;
  path: string;
  studyUid: string;
  frames: string;
}

async function placeAgain({ catalog, store, observer }: LibraryContext, signal: AbortSignal): Promise<void> {
  for (let after = 0; !signal.aborted; await breathe()) {
    const rows = catalog.db.all<Row>(
      `SELECT instances.id, path, frames, StudyInstanceUID AS studyUid
       FROM instances INDEXED BY instances_unplaced
       CROSS JOIN series ON series.id = instances.series CROSS JOIN studies ON studies.id = series.study
       WHERE unplaced AND instances.id > ? ORDER BY instances.id LIMIT ${BATCH}`,
      after,
    );
    if (rows.length === 0) return;
    const changed = new Set<string>();
    for (const { id, path, studyUid, frames: earlier } of rows) {
      after = id;
      await breathe();
      // One that cannot be read now is left for the next start.
      using file = await openDicomFile(store.absolute(path)).catch(() => undefined);
      if (signal.aborted) return;
      if (!file) continue;
      const frames = JSON.stringify(describe(file).frames);
      catalog.db.run('UPDATE instances SET frames = ?, unplaced = 0 WHERE path = ?', frames, path);
      if (frames !== earlier) changed.add(studyUid);
    }
    for (const studyUid of changed) observer.studyChanged(studyUid);
  }
}

/** Works out again where the frames lie of objects that an earlier release indexed. It goes on at the next start. */
export async function upgradePlacements(library: LibraryContext, signal: AbortSignal): Promise<void> {
  await placeAgain(library, signal).catch((error: unknown) => {
    if (!signal.aborted)
      library.observer.notify('Library', `Earlier images could not be sorted anew. ${explain(error)}`);
  });
}
