import type { DataSet } from '#app/dicom/data-set';
import { DamagedDicomError } from '#app/dicom/errors';
import { isPlausibleUid } from '#app/dicom/uid';
import { explain, isDiskFull } from '#main/base/files/system-errors';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest, type RequestHandler } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import { readDataSet } from '#main/dimse/identifier';
import { preferredSyntax, UNCOMPRESSED, type Offer } from '#main/dimse/negotiation';
import type { OwedReport, Reference } from '#main/library/commitments-given';
import { Refusal } from '../refusal';
import type { ServiceContext } from '../service-context';
import { REQUEST_COMMITMENT, STORAGE_COMMITMENT, STORAGE_COMMITMENT_INSTANCE } from './protocol';
import type { Reporter } from './reporter';

const MAX_OWED_REPORTS = 10_000;

/** PS3.7 annex C */
const ActionStatus = {
  BadValue: 0x0106,
  Fault: 0x0110,
  UnknownInstance: 0x0112,
  UnknownClass: 0x0118,
  Missing: 0x0120,
  UnknownAction: 0x0123,
  NotAuthorized: 0x0124,
  NoResources: 0x0213,
} as const;

export interface CommitmentContext {
  /** Why this caller may not ask for commitment, or empty. It may always report. */
  barred: string;
  reporter: Reporter;
  reported: RequestHandler;
}

/** Storage commitment for one association: requests to this station, and reports on its own requests. */
export function commitmentService(serving: ServiceContext, commitment: CommitmentContext): Service {
  const offer: Offer = {
    roles: { scu: true, scp: true },
    chooseSyntax: (proposed) => preferredSyntax(proposed, UNCOMPRESSED),
  };
  return {
    offer: (abstractSyntax) => (abstractSyntax === STORAGE_COMMITMENT ? offer : undefined),
    handle: (request) => {
      const { CommandField: field } = request.command;
      if (field === CommandField['N-EVENT-REPORT']) return commitment.reported(request);
      return field === CommandField['N-ACTION']
        ? act(request, serving, commitment)
        : refuseOperation(request);
    },
  };
}

function uidIn(item: DataSet, keyword: 'TransactionUID' | `ReferencedSOP${'Class' | 'Instance'}UID`): string {
  const uid = item.string(keyword);
  if (!uid) throw new Refusal(ActionStatus.Missing, `${keyword} is missing.`);
  if (!isPlausibleUid(uid)) throw new Refusal(ActionStatus.BadValue, `${keyword} is malformed.`);
  return uid;
}

function referencesIn(information: DataSet): Reference[] {
  const items = information.items('ReferencedSOPSequence');
  if (items.length === 0)
    throw new Refusal(ActionStatus.Missing, 'ReferencedSOPSequence is missing or empty.');
  return items.map((item) => ({
    sopClassUid: uidIn(item, 'ReferencedSOPClassUID'),
    sopInstanceUid: uidIn(item, 'ReferencedSOPInstanceUID'),
  }));
}

async function record(
  { association, context, command, data }: IncomingRequest,
  { library, node, ownTitle }: ServiceContext,
  { barred, reporter }: CommitmentContext,
): Promise<OwedReport> {
  if (barred) throw new Refusal(ActionStatus.NotAuthorized, `Not authorized: ${barred}.`);
  if (command.RequestedSOPClassUID !== STORAGE_COMMITMENT)
    throw new Refusal(ActionStatus.UnknownClass, 'The SOP class is not storage commitment.');
  if (command.RequestedSOPInstanceUID !== STORAGE_COMMITMENT_INSTANCE)
    throw new Refusal(
      ActionStatus.UnknownInstance,
      `The SOP instance must be ${STORAGE_COMMITMENT_INSTANCE}.`,
    );
  if (command.ActionTypeID !== REQUEST_COMMITMENT)
    throw new Refusal(ActionStatus.UnknownAction, `The action type must be ${REQUEST_COMMITMENT}.`);
  if (reporter.backlog >= MAX_OWED_REPORTS)
    throw new Refusal(ActionStatus.NoResources, `${MAX_OWED_REPORTS} reports are already waiting.`);
  const information = await readDataSet(data, context.transferSyntax);
  const transactionUid = uidIn(information, 'TransactionUID');
  return library.state.commitmentsGiven.owe(
    { transactionUid, aeTitle: association.terms.callingAeTitle, node: node?.id ?? '', ownTitle },
    referencesIn(information),
  );
}

function statusOf(error: unknown): number {
  if (error instanceof Refusal) return error.status;
  if (error instanceof DamagedDicomError) return ActionStatus.BadValue;
  return isDiskFull(error) ? ActionStatus.NoResources : ActionStatus.Fault;
}

async function act(
  request: IncomingRequest,
  serving: ServiceContext,
  commitment: CommitmentContext,
): Promise<void> {
  let report: OwedReport;
  try {
    report = await record(request, serving, commitment);
  } catch (error) {
    if (request.association.isOver) return;
    serving.notify(`Commitment request from ${serving.peer} refused`, explain(error));
    return request.respond({ Status: statusOf(error), ErrorComment: printable(explain(error)) });
  }
  // A caller that is not a node has no address to be called at.
  const here = !serving.node || serving.settings.network.commitmentReport === 'same-association';
  try {
    await request.respond({ Status: Status.Success, ActionTypeID: REQUEST_COMMITMENT });
  } finally {
    commitment.reporter.deliver(report, here ? request.association : undefined);
  }
}
