import { explain } from '../../base/files/system-errors';
import { TaskThread } from '../../base/task-thread';
import type { Transaction } from './context';
import { chooseNotation, sendDataSets } from './data-sets';
import type * as tasks from './metadata-worker';
import workerPath from './metadata-worker?modulePath';
import { admitGaps, objectsOf, type ServedObject } from './objects';

const OBJECTS_AT_ONCE = 16;

/** A multi-frame object may have a million attributes, which would hold up the engine. */
const thread = new TaskThread<typeof tasks>(workerPath);

/** WADO-RS of every attribute. */
export async function serveMetadata(transaction: Transaction): Promise<void> {
  const { core, reply, target, peer } = transaction;
  const notation = chooseNotation(transaction.accepted);
  using objects = await objectsOf(transaction);
  admitGaps(transaction);
  transaction.recordOnce('viewed', 'Opened by DICOMweb', target.studyUid!);
  const describe = (some: ServedObject[]): Promise<string[]> =>
    thread.run('describeObjects', { objects: some.map(({ path, url }) => ({ path, url })), notation });
  async function* texts(): AsyncGenerator<string[]> {
    for (let at = 0; at < objects.length; at += OBJECTS_AT_ONCE) {
      transaction.checkAccess();
      const some = objects.slice(at, at + OBJECTS_AT_ONCE);
      yield await describe(some)
        // An edit may have moved a file to the bin just now.
        .catch(() => describe(some))
        .catch((error: unknown) => {
          core.notify(`Retrieval by ${peer} failed`, explain(error));
          throw error;
        });
    }
  }
  await sendDataSets(reply, notation, texts());
}
