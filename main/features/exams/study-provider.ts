import { studyEvents, type StudyEvent } from '#app/contract/exams/exams';
import type { Node } from '#app/contract/nodes';
import { tagOf } from '#app/dicom/dictionary';
import { DamagedDicomError } from '#app/dicom/errors';
import type { Match } from '#app/dicom/match';
import { isPlausibleUid } from '#app/dicom/uid';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status, type CommandFields } from '#main/dimse/command';
import { encodeIdentifier, flatten, readDataSet } from '#main/dimse/identifier';
import { UNCOMPRESSED } from '#main/dimse/negotiation';
import {
  milestoneKeys,
  referenceKeys,
  referenceSequences,
  STUDY_MANAGEMENT,
  studyKeys,
  studyManagementClasses,
  toMessage,
} from '../../network/study-management/protocol';

/** PS3.7 annex C. */
const Refusal = {
  InvalidValue: 0x0106,
  AttributeList: 0x0107,
  Failure: 0x0110,
  NoInstance: 0x0112,
  NoEventType: 0x0113,
  InvalidArgument: 0x0115,
  NoSopClass: 0x0118,
  NotAuthorized: 0x0124,
};

const MOST_LISTED = 100;

export interface StudyStatuses {
  /** Undefined for a study that is not known. */
  valuesOf(studyUid: string): Match | undefined;
  apply(event: StudyEvent, studyUid: string, values: Match, from: Node): void;
}

/** Answers N-GET unless the caller is `barred`, and takes events and N-SET from a node that is set to exchange them. */
export function studyManagementService(
  statuses: StudyStatuses,
  node: Node | undefined,
  barred: boolean,
): Service {
  async function get(request: IncomingRequest): Promise<void> {
    const { RequestedSOPInstanceUID: uid = '', AttributeIdentifierList: tags = [] } = request.command;
    if (barred) return request.respond({ Status: Refusal.NotAuthorized });
    const values = statuses.valuesOf(uid);
    if (!values) return request.respond({ Status: Refusal.NoInstance });
    const keys = [...studyKeys, ...referenceSequences].filter(
      (key) => tags.length === 0 || tags.includes(tagOf(key)),
    );
    const unknown = tags.filter(
      (tag) => tag !== tagOf('SpecificCharacterSet') && !keys.some((key) => tagOf(key) === tag),
    );
    const answer = toMessage(values, keys);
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
      const values = flatten(await readDataSet(data, context.transferSyntax, node.characterSet), [
        ...studyKeys,
        ...referenceKeys,
      ]);
      if (values.StudyInstanceUID && values.StudyInstanceUID !== uid) return Refusal.InvalidArgument;
      statuses.apply(event, uid, values, node);
      return Status.Success;
    } catch (error) {
      return error instanceof DamagedDicomError ? Refusal.InvalidArgument : Refusal.Failure;
    }
  }

  /** It changes the status and dates, and never what the objects say. */
  async function set({
    command,
    data,
    context,
  }: IncomingRequest): Promise<CommandFields & { Status: number }> {
    const { RequestedSOPInstanceUID: uid = '' } = command;
    if (!node?.services.includes('study-management')) return { Status: Refusal.NotAuthorized };
    if (!statuses.valuesOf(uid)) return { Status: Refusal.NoInstance };
    try {
      const dataSet = await readDataSet(data, context.transferSyntax, node.characterSet);
      const values = flatten(dataSet, milestoneKeys);
      if ((dataSet.string('StudyInstanceUID') || uid) !== uid) return { Status: Refusal.InvalidValue };
      const event = studyEvents.slice(0, 7).find((one) => one.toUpperCase() === values.StudyStatusID);
      if (values.StudyStatusID && !event) return { Status: Refusal.InvalidValue };
      statuses.apply(event ?? 'updated', uid, values, node);
      const known = [...milestoneKeys, 'SpecificCharacterSet', 'StudyInstanceUID'] as const;
      const ignored = dataSet.elements
        .map(({ tag }) => tag)
        .filter((tag) => (tag & 0xffff) !== 0 && !known.some((key) => tagOf(key) === tag));
      return ignored.length > 0
        ? { Status: Refusal.AttributeList, AttributeIdentifierList: ignored.slice(0, MOST_LISTED) }
        : { Status: Status.Success };
    } catch (error) {
      return { Status: error instanceof DamagedDicomError ? Refusal.InvalidValue : Refusal.Failure };
    }
  }

  return {
    offer: (uid) =>
      studyManagementClasses.includes(uid)
        ? {
            roles: { scu: true, scp: true },
            chooseSyntax: (proposed) => UNCOMPRESSED.find((one) => proposed.includes(one)),
          }
        : undefined,
    async handle(request) {
      const { CommandField: field, EventTypeID } = request.command;
      const { RequestedSOPClassUID, AffectedSOPClassUID } = request.command;
      if (!studyManagementClasses.includes(RequestedSOPClassUID ?? AffectedSOPClassUID ?? STUDY_MANAGEMENT))
        return request.respond({ Status: Refusal.NoSopClass });
      if (field === CommandField['N-GET']) return get(request);
      if (field === CommandField['N-SET']) return request.respond(await set(request));
      if (field !== CommandField['N-EVENT-REPORT']) return refuseOperation(request);
      return request.respond({ Status: await take(request), EventTypeID });
    },
  };
}
