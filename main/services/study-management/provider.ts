import { studyEvents, type StudyEvent } from '#app/contract/exams';
import type { Match, Node } from '#app/contract/nodes';
import { tagOf } from '#app/dicom/dictionary';
import { DamagedDicomError } from '#app/dicom/errors';
import { isPlausibleUid } from '#app/dicom/uid';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { encodeIdentifier, flatten, readDataSet } from '#main/dimse/identifier';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import { STUDY_MANAGEMENT, studyKeys } from './protocol';

/** PS3.7 annex C. */
const Refusal = {
  AttributeList: 0x0107,
  Failure: 0x0110,
  NoInstance: 0x0112,
  NoEventType: 0x0113,
  InvalidArgument: 0x0115,
  NotAuthorized: 0x0124,
};

export interface StudyLedger {
  /** Undefined for a study that is not known. */
  valuesOf(studyUid: string): Match | undefined;
  apply(event: StudyEvent, studyUid: string, values: Match, from: Node): void;
}

/** Answers N-GET unless the caller is `barred`, and takes events from a node that is set to exchange them. */
export function studyManagementService(
  ledger: StudyLedger,
  node: Node | undefined,
  barred: boolean,
): Service {
  async function get(request: IncomingRequest): Promise<void> {
    const { RequestedSOPInstanceUID: uid = '', AttributeIdentifierList: tags = [] } = request.command;
    if (barred) return request.respond({ Status: Refusal.NotAuthorized });
    const values = ledger.valuesOf(uid);
    if (!values) return request.respond({ Status: Refusal.NoInstance });
    const keys = studyKeys.filter((key) => tags.length === 0 || tags.includes(tagOf(key)));
    const unknown = tags.filter(
      (tag) => tag !== tagOf('SpecificCharacterSet') && !keys.some((key) => tagOf(key) === tag),
    );
    const answer = Object.fromEntries(keys.map((key) => [key, values[key] ?? '']));
    return request.respond(
      unknown.length > 0
        ? { Status: Refusal.AttributeList, AttributeIdentifierList: unknown }
        : { Status: Status.Success },
      keys.length > 0
        ? encodeIdentifier(answer, request.context.transferSyntax, { characterSet: node?.characterSet })
        : undefined,
    );
  }

  async function take({ command, data, context }: IncomingRequest): Promise<number> {
    const { AffectedSOPInstanceUID: uid = '', EventTypeID: type = 0 } = command;
    const event = studyEvents[type - 1];
    if (!node?.services.includes('study-management')) return Refusal.NotAuthorized;
    if (!event) return Refusal.NoEventType;
    if (!isPlausibleUid(uid)) return Status.InvalidInstance;
    try {
      const values = flatten(await readDataSet(data, context.transferSyntax, node.characterSet), studyKeys);
      if (values.StudyInstanceUID && values.StudyInstanceUID !== uid) return Refusal.InvalidArgument;
      ledger.apply(event, uid, values, node);
      return Status.Success;
    } catch (error) {
      return error instanceof DamagedDicomError ? Refusal.InvalidArgument : Refusal.Failure;
    }
  }

  return {
    offer: (uid) =>
      uid === STUDY_MANAGEMENT
        ? {
            roles: { scu: true, scp: true },
            chooseSyntax: (proposed) => UNCOMPRESSED.find((one) => proposed.includes(one)),
          }
        : undefined,
    async handle(request) {
      const { CommandField: field, EventTypeID } = request.command;
      if (field === CommandField['N-GET']) return get(request);
      if (field !== CommandField['N-EVENT-REPORT']) return refuseOperation(request);
      return request.respond({ Status: await take(request), EventTypeID });
    },
  };
}
