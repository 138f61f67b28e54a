import type { Node } from '#app/contract/nodes';
import { tagOf } from '#app/dicom/dictionary';
import { isPlausibleUid } from '#app/dicom/uid';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { explain, unlessFull } from '#main/base/files/system-errors';
import type { IncomingRequest } from '#main/dimse/association';
import { Status, type CommandFields } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import { encodingOf } from '#main/dimse/identifier';
import { patientKeywords, type Level, type PatientValues } from '#main/library/description';
import { noteDelivery } from '#main/library/differences';
import { disagreements } from '#main/library/patient-identity';
import { selectMatches } from '#main/library/selection';
import { keepVersions, outgoingVersion } from '#main/library/versions';
import type { Delivery } from '#main/network/nodes/transfer';
import type { Outgoing } from '../../library/outgoing';
import { Refusal } from '../refusal';
import type { ServedLibrary, ServiceContext } from '../service-context';
import { QueryStatus } from './statuses';

/** A count is a US. */
const MAX_COUNT = 0xffff;
/** A requester gives up on silence, as during a recall, a large object or the wait between two attempts. */
export const HEARTBEAT_MS = 10_000;

type Served = Outgoing & { checksum: string; studyUid: string };
type Delivered = (object: Served, how: 'sent' | 'warned') => void;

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

/** A retrieval of a whole patient names only an ID, which several people may have. */
function requireOnePatient(library: ServedLibrary, keys: Record<string, string>): void {
  if (!Object.keys(keys).every((key) => key === 'PatientID' || key === 'IssuerOfPatientID')) return;
  const all = select<PatientValues>(library, 'study', keys, [...patientKeywords]);
  const distinct = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  if (distinct.some((a) => distinct.some((b) => disagreements(a, b).length > 0)))
    throw new Refusal(
      QueryStatus.InvalidIdentifier,
      'Several patients have this ID. Retrieve by study.',
      tagOf('PatientID'),
    );
}

/** Keeps the studies that a retrieval names from being purged, and recalls those that have been. */
export async function bringOnline(
  { library, notify, peer }: ServiceContext,
  keys: Record<string, string>,
  request: IncomingRequest,
): Promise<Disposable> {
  await library.ready;
  requireOnePatient(library, keys);
  // The index knows nothing below the study of what has been purged.
  const { SeriesInstanceUID, SOPInstanceUID, ...upper } = keys;
  const isLocal = SOPInstanceUID?.split('\\').every((uid) => library.catalog.instance(uid));
  const named = upper.StudyInstanceUID || (upper.PatientID && !SeriesInstanceUID && !SOPInstanceUID);
  const columns = ['StudyInstanceUID AS uid'];
  const uids = select<{ uid: string }>(library, 'study', named ? upper : keys, columns).map(({ uid }) => uid);
  const hold = library.inUse.hold(uids);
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
  { library, peer }: ServiceContext,
  keys: Record<string, string>,
  how: string,
): Promise<Served[] & Disposable> {
  await library.ready;
  const found = select<Served>(library, 'instance', keys, [
    'path',
    'checksum',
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
  return Object.assign(
    found.map((object) => outgoingVersion(library.store, object, object.path)),
    keepVersions(
      library.store,
      found.map(({ path }) => path),
    ),
  );
}

/** Tells the library of each object that a known node takes as it is. */
export function notingDeliveries({ library }: ServiceContext, node: Node | undefined): Delivered {
  return ({ sopInstanceUid: instanceUid, checksum }, how) => {
    if (node && !node.deidentify)
      unlessFull(() => noteDelivery(library, node, { instanceUid, checksum, how }));
  };
}

/** Keeps count of the objects of one C-MOVE or C-GET, and tells the requester. */
export class SubOperations {
  private readonly open: Map<string, Served>;
  private readonly byStudy: Map<string, Served[]>;
  private readonly failed: string[] = [];
  private completed = 0;
  private warned = 0;
  private firstFailure = '';

  constructor(
    private readonly request: IncomingRequest,
    objects: readonly Served[],
    private readonly delivered: Delivered,
  ) {
    this.open = new Map(objects.map((object) => [object.sopInstanceUid, object]));
    this.byStudy = Map.groupBy(objects, ({ studyUid }) => studyUid);
  }

  get remaining(): Served[] {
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
    const object = this.open.get(sopInstanceUid);
    if (!object) return;
    this.open.delete(sopInstanceUid);
    if (delivery.kind !== 'failed') this.delivered(object, delivery.kind);
    if (delivery.kind === 'sent') this.completed++;
    else if (delivery.kind === 'warned') this.warned++;
    else {
      this.failed.push(sopInstanceUid);
      this.firstFailure ||= delivery.message;
    }
  }

  failStudy(studyUid: string, message: string): void {
    for (const object of this.byStudy.get(studyUid) ?? []) this.settle(object, { kind: 'failed', message });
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
