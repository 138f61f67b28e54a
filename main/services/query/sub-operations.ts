import { isPlausibleUid } from '#app/dicom/uid';
import { encodeDataSet } from '#app/dicom/write-data-set';
import type { IncomingRequest } from '#main/dimse/association';
import { Status, type CommandFields } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import { encodingOf } from '#main/dimse/identifier';
import { explain } from '#main/files/system-errors';
import type { Level } from '#main/library/description';
import { selectMatches } from '#main/library/selection';
import type { Delivery, Outgoing } from '#main/nodes/transfer';
import type { ServedLibrary, Visit } from '../served';
import { Refusal } from '../refusal';
import { QueryStatus } from './statuses';

/** A count is a US. */
const MAX_COUNT = 0xffff;
/** A requester gives up on silence, as during a recall, a large object or the wait between two attempts. */
export const HEARTBEAT_MS = 10_000;

function select<Row>(
  { catalog }: ServedLibrary,
  level: Level,
  keys: Record<string, string>,
  columns: string[],
): Row[] {
  try {
    return selectMatches<Row>(catalog, level, keys, columns);
  } catch (error) {
    throw new Refusal(QueryStatus.CannotCount, `The index cannot be read. ${explain(error)}`);
  }
}

/** Keeps the studies that a retrieval names from being purged, and recalls those that have been. */
export async function bringOnline(
  { library, notify, peer }: Visit,
  keys: Record<string, string>,
  request: IncomingRequest,
): Promise<Disposable> {
  await library.ready;
  // The index knows nothing below the study of what has been purged.
  const { SeriesInstanceUID, SOPInstanceUID, ...upper } = keys;
  const isLocal = SOPInstanceUID?.split('\\').every((uid) => library.catalog.instance(uid));
  const named = upper.StudyInstanceUID || (upper.PatientID && !SeriesInstanceUID && !SOPInstanceUID);
  const columns = ['StudyInstanceUID AS uid'];
  const uids = select<{ uid: string }>(library, 'study', named ? upper : keys, columns).map(({ uid }) => uid);
  const hold = library.uses.hold(uids);
  const pending = {
    Status: Status.Pending,
    NumberOfCompletedSuboperations: 0,
    NumberOfFailedSuboperations: 0,
    NumberOfWarningSuboperations: 0,
  };
  const heartbeat = setInterval(() => void request.respond(pending).catch(() => {}), HEARTBEAT_MS);
  try {
    if (!isLocal) await library.observer.recall?.(uids, request.cancelled);
    return hold;
  } catch (error) {
    hold[Symbol.dispose]();
    if (request.cancelled.aborted) throw new Refusal(Status.Cancelled, 'It was cancelled during a recall.');
    notify(`Recall for ${peer} failed`, explain(error));
    throw new Refusal(QueryStatus.CannotSend, 'The study could not be recalled from the archive.');
  } finally {
    clearInterval(heartbeat);
  }
}

/** What a retrieval names. It is put on record before any of it leaves, since an unanswered object may have arrived. */
export async function objectsFor(
  { library, peer }: Visit,
  keys: Record<string, string>,
  how: string,
): Promise<Outgoing[]> {
  await library.ready;
  const found = select<Outgoing & { studyUid: string }>(library, 'instance', keys, [
    'path',
    'studies.StudyInstanceUID AS studyUid',
    'SOPClassUID AS sopClassUid',
    'SOPInstanceUID AS sopInstanceUid',
    'TransferSyntaxUID AS transferSyntaxUid',
  ]);
  for (const [uid, { length }] of Map.groupBy(found, ({ studyUid }) => studyUid))
    library.observer.studyRetrieved?.(
      uid,
      peer,
      `Asked for ${length} object${length === 1 ? '' : 's'} by ${how}`,
    );
  return found.map((object) => ({ ...object, path: library.store.absolute(object.path) }));
}

/** Keeps count of the objects of one C-MOVE or C-GET, and tells the requester. */
export class SubOperations {
  private readonly open: Map<string, Outgoing>;
  private readonly failed: string[] = [];
  private completed = 0;
  private warned = 0;
  private firstFailure = '';

  constructor(
    private readonly request: IncomingRequest,
    objects: readonly Outgoing[],
  ) {
    this.open = new Map(objects.map((object) => [object.sopInstanceUid, object]));
  }

  get remaining(): Outgoing[] {
    return [...this.open.values()];
  }

  /** What went wrong, as sentences. Empty if nothing failed. */
  get trouble(): string {
    const total = this.open.size + this.failed.length + this.completed + this.warned;
    return this.failed.length > 0
      ? `${this.failed.length} of ${total} objects could not be sent. ${this.firstFailure}`
      : '';
  }

  settle({ sopInstanceUid }: Outgoing, delivery: Delivery): void {
    if (!this.open.delete(sopInstanceUid)) return;
    if (delivery.kind === 'sent') this.completed++;
    else if (delivery.kind === 'warned') this.warned++;
    else {
      this.failed.push(sopInstanceUid);
      this.firstFailure ||= delivery.message;
    }
  }

  failRemaining(message: string): void {
    for (const object of this.remaining) this.settle(object, { kind: 'failed', message });
  }

  async reportProgress(): Promise<void> {
    if (this.open.size > 0) await this.request.respond({ Status: Status.Pending, ...this.counts() });
  }

  /** Objects that are still open mean that it was cancelled. */
  finish(): Promise<void> {
    const { failed, request } = this;
    const list = { FailedSOPInstanceUIDList: failed.filter(isPlausibleUid) };
    return request.respond(
      {
        Status: this.finalStatus(),
        ...this.counts(),
        ErrorComment:
          this.finalStatus() === QueryStatus.CannotSend ? printable(this.firstFailure) : undefined,
      },
      failed.length > 0 ? encodeDataSet(list, encodingOf(request.context.transferSyntax)) : undefined,
    );
  }

  private finalStatus(): number {
    if (this.open.size > 0) return Status.Cancelled;
    if (this.failed.length + this.warned === 0) return Status.Success;
    return this.completed + this.warned === 0 ? QueryStatus.CannotSend : QueryStatus.SomeFailed;
  }

  private counts(): CommandFields {
    return {
      NumberOfRemainingSuboperations: Math.min(this.open.size, MAX_COUNT) || undefined,
      NumberOfCompletedSuboperations: Math.min(this.completed, MAX_COUNT),
      NumberOfFailedSuboperations: Math.min(this.failed.length, MAX_COUNT),
      NumberOfWarningSuboperations: Math.min(this.warned, MAX_COUNT),
    };
  }
}
