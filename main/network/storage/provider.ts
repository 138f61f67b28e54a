import type { Terms } from '#app/contract/rules/rules';
import type { Settings } from '#app/contract/settings';
import { isPlausibleUid } from '#app/dicom/uid';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { AssociationError, printable } from '#main/dimse/ending';
import type { Outcome, Receiver } from '#main/library/outcome';
import { storageOffer } from './offer';
import { answerFor, StoreStatus } from './statuses';

export interface ReceivedObject {
  callingAeTitle: string;
  host: string;
  sopInstanceUid: string;
}

export interface StorageContext {
  settings: Settings;
  /** The peer's AE title. */
  sender: string;
  /** Those of the peer's node, in order. */
  preferredSyntaxes?: readonly string[] | undefined;
  /** Of its job profile. */
  terms?: Terms | undefined;
  /** The title that the peer called, which chooses its job profile. */
  calledTitle?: string;
  /** The peer's address. */
  host?: string;
  receiver: Receiver;
  /** Told of every outcome, refusals included, before the peer is. */
  received?(object: ReceivedObject, outcome: Outcome): void;
  /** An object of this study is on disk, whether or not the peer gets to hear of it. */
  delivered(studyUid: string): void;
  /** An object was refused, and the receiver knows nothing of it. */
  refused(message: string): void;
}

/** The Storage SCP for one association. */
export function storageService(storage: StorageContext): Service {
  return {
    offer: (abstractSyntax) =>
      storageOffer(
        abstractSyntax,
        storage.sender,
        storage.settings,
        storage.preferredSyntaxes,
        storage.terms,
        storage.calledTitle,
      ),
    handle: (request) =>
      request.command.CommandField === CommandField['C-STORE']
        ? store(request, storage)
        : refuseOperation(request),
  };
}

async function store(request: IncomingRequest, storage: StorageContext): Promise<void> {
  const { association, context, command, data } = request;
  const { AffectedSOPClassUID: sopClassUid = '', AffectedSOPInstanceUID: sopInstanceUid = '' } = command;
  const object: ReceivedObject = {
    callingAeTitle: storage.sender,
    host: storage.host ?? '',
    sopInstanceUid,
  };
  const refuse = (status: number, reason: string, detail = ''): Promise<void> => {
    storage.received?.(object, { kind: 'rejected', cause: detail ? 'fault' : 'invalid', reason });
    storage.refused(`Object ${printable(sopInstanceUid) || 'with no UID'} was refused. ${reason}${detail}`);
    return request.respond({ Status: status, ErrorComment: reason });
  };

  if (sopClassUid !== context.abstractSyntax)
    return refuse(Status.ClassNotSupported, 'Its SOP class is not that of its presentation context.');
  const tolerated = storage.settings.intake.validation === 'off' && sopInstanceUid !== '';
  if (!isPlausibleUid(sopInstanceUid) && !tolerated)
    return refuse(Status.InvalidInstance, 'Its SOP instance UID is missing or malformed.');
  if (!data) return refuse(StoreStatus.CannotUnderstand, 'The request came with no data set.');

  let outcome: Outcome;
  try {
    outcome = await storage.receiver.receive(
      {
        sopClassUid,
        sopInstanceUid,
        transferSyntaxUid: context.transferSyntax,
        callingAeTitle: association.terms.callingAeTitle,
        calledAeTitle: association.terms.calledAeTitle,
        ...(command.MoveOriginatorApplicationEntityTitle && { isMoved: true }),
      },
      data,
    );
  } catch (error) {
    if (error instanceof AssociationError) throw error;
    return refuse(
      StoreStatus.CannotUnderstand,
      'An internal fault kept it from being stored.',
      ` (${String(error)})`,
    );
  }

  if (outcome.kind !== 'rejected') storage.delivered(outcome.studyUid);
  storage.received?.(object, outcome);
  await request.respond(answerFor(outcome));
  if (outcome.kind === 'rejected' && outcome.cause === 'patient-mismatch')
    association.abort('it sent an object for a known study under another patient');
}
