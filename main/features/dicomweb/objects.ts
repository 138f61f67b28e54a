import { explain } from '../../base/files/system-errors';
import type { Outgoing } from '../../library/outgoing';
import { selectMatches } from '../../library/selection';
import { keepVersions, outgoingVersion } from '../../library/versions';
import type { Transaction } from './context';
import { HttpError } from './reply';
import { keysOfTarget, notFound, urlOf } from './target';

export interface ServedObject extends Outgoing {
  studyUid: string;
  seriesUid: string;
  url: string;
}

/** Keeps the target's study from being purged, and recalls it if it has been. */
export async function bringOnline({ core, target, signal, peer }: Transaction): Promise<Disposable> {
  const { library } = core;
  const { studyUid = '', instanceUid } = target;
  if (!library.catalog.study(studyUid)) throw notFound('study');
  const hold = library.inUse.hold([studyUid]);
  try {
    if (!instanceUid || !library.catalog.instance(instanceUid))
      await library.observer.recall?.([studyUid], signal);
    await library.ready;
    return hold;
  } catch (error) {
    hold[Symbol.dispose]();
    if (!signal.aborted) core.notify(`Recall for ${peer} failed`, explain(error));
    throw new HttpError(503, 'The study could not be recalled from the archive.');
  }
}

/** What the target names, in order. They stay as they are now, even if the study is edited or deleted meanwhile. */
export async function objectsOf(transaction: Transaction): Promise<ServedObject[] & Disposable> {
  const { core, target, root } = transaction;
  const { library } = core;
  using holds = new DisposableStack();
  holds.use(await bringOnline(transaction));
  transaction.checkAccess();
  const found = selectMatches<Omit<ServedObject, 'url'>>(library.catalog, 'instance', keysOfTarget(target), [
    'path',
    'studies.StudyInstanceUID AS studyUid',
    'SeriesInstanceUID AS seriesUid',
    'SOPClassUID AS sopClassUid',
    'SOPInstanceUID AS sopInstanceUid',
    'TransferSyntaxUID AS transferSyntaxUid',
  ]);
  if (found.length === 0)
    throw notFound(target.instanceUid ? 'instance' : target.seriesUid ? 'series' : 'study');
  holds.use(
    keepVersions(
      library.store,
      found.map(({ path }) => path),
    ),
  );
  const objects = found.map((object) => {
    const url = urlOf(root, { ...object, instanceUid: object.sopInstanceUid });
    return outgoingVersion(library.store, { ...object, url }, object.path);
  });
  const kept = holds.move();
  return Object.assign(objects, { [Symbol.dispose]: () => kept.dispose() });
}

/** Tells the caller what the worklist would: that the library may not have all of the study. */
export function admitGaps({ core: { library }, target, reply }: Transaction): void {
  const study = target.instanceUid ? undefined : library.catalog.study(target.studyUid!);
  if (!study) return;
  const { fault, arriving, heldCount } = library.toRow(study);
  if (fault) reply.warn(`The study is marked as incomplete. ${fault}`);
  if (fault && !target.seriesUid) reply.status = 206;
  if (arriving) reply.warn('The study may still be arriving.');
  if (heldCount > 0) reply.warn(`Objects of the study that are held, and not served: ${heldCount}.`);
}

/**
 * Sends the parts of each object. One that fails before it has begun does not hold back the rest, but the response
 * then gets no end.
 */
export async function sendEach<Item>(
  transaction: Transaction,
  items: Iterable<Item> | AsyncIterable<Item>,
  send: (item: Item) => Promise<void>,
): Promise<void> {
  const { core, reply, signal, peer } = transaction;
  const failures: unknown[] = [];
  for await (const item of items) {
    transaction.checkAccess();
    await send(item).catch((error: unknown) => void failures.push(error));
    signal.throwIfAborted();
    if (reply.isWithinPart) break;
  }
  if (failures.length === 0) return reply.end();
  const [first] = failures;
  if (reply.hasBegun || !(first instanceof HttpError))
    core.notify(`Retrieval by ${peer} failed`, `Not every object could be sent. ${explain(first)}`);
  if (!reply.isWithinPart) await reply.endPart();
  throw first;
}
