import type { OrderValues } from '#app/contract/orders/orders';
import type { DataSet } from '#app/dicom/data-set';
import { tagOf, type Keyword } from '#app/dicom/dictionary';
import { DamagedDicomError } from '#app/dicom/errors';
import { normalizeDate, normalizeTime } from '#app/dicom/format';
import { MPPS_CLASS } from '#app/dicom/sop-classes';
import { createUid, isPlausibleUid } from '#app/dicom/uid';
import { explain } from '#main/base/files/system-errors';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import { readDataSet } from '#main/dimse/identifier';
import { preferredSyntax, UNCOMPRESSED, type Offer } from '#main/dimse/negotiation';
import {
  IN_PROGRESS,
  STATUS,
  type KeptMessage,
  type PerformedSteps,
} from '#main/features/orders/performed-steps';
import { Refusal } from '../../network/refusal';
import type { ServiceContext } from '../../network/service-context';

/** PS3.7 annex C, and PS3.4 F.7.2.2.2. */
const MppsStatus = {
  InvalidValue: 0x0106,
  Final: 0x0110,
  Duplicate: 0x0111,
  Unknown: 0x0112,
  Missing: 0x0120,
  NoResources: 0x0213,
} as const;
const NO_LONGER_UPDATED = 0xa710;
const MAX_SCHEDULED_STEPS = 200;
const MAX_VALUE_LENGTH = 1024;

/** Type 1 in an N-CREATE (PS3.4 table F.7.2-1). */
// prettier-ignore
const required: Keyword[] = [
  STATUS, 'PerformedProcedureStepID', 'PerformedStationAETitle', 'PerformedProcedureStepStartDate',
  'PerformedProcedureStepStartTime', 'Modality',
];
const ending: Keyword[] = ['PerformedProcedureStepEndDate', 'PerformedProcedureStepEndTime'];
const settable: Keyword[] = [STATUS, ...ending, 'PerformedProcedureStepDescription'];
const fixed: Keyword[] = [
  'PatientName',
  'PatientID',
  'IssuerOfPatientID',
  'PatientBirthDate',
  'PatientSex',
  'PerformedStationName',
];
const ofSchedule: Keyword[] = ['StudyInstanceUID', 'AccessionNumber', 'ScheduledProcedureStepID'];

export interface MppsContext {
  steps(): PerformedSteps;
  /** Makes a change and keeps its message, both on the disk when this returns. */
  accept(message: KeptMessage, change: () => void): void;
}

function read(dataSet: DataSet, keywords: Keyword[]): OrderValues {
  const valueOf = (keyword: Keyword): string => {
    const value = dataSet.string(keyword).slice(0, MAX_VALUE_LENGTH);
    return (
      (keyword.endsWith('Date') && normalizeDate(value)) ||
      (keyword.endsWith('Time') && normalizeTime(value)) ||
      value
    );
  };
  return Object.fromEntries(keywords.filter((one) => dataSet.element(one)).map((one) => [one, valueOf(one)]));
}

const missing = (keyword: Keyword): Refusal =>
  new Refusal(MppsStatus.Missing, `${keyword} is missing.`, tagOf(keyword));

function demand(values: OrderValues, keywords: Keyword[]): void {
  for (const keyword of keywords) if (!values[keyword]) throw missing(keyword);
}

function summaryOf(dataSet: DataSet): OrderValues {
  const values = read(dataSet, settable);
  const series = dataSet.items('PerformedSeriesSequence');
  const reason = dataSet.item('PerformedProcedureStepDiscontinuationReasonCodeSequence');
  if (reason) {
    values.reason = reason.string('CodeMeaning').slice(0, MAX_VALUE_LENGTH);
    values.reasonCode = reason.string('CodeValue').slice(0, MAX_VALUE_LENGTH);
  }
  if (dataSet.element('PerformedSeriesSequence')) {
    values.seriesCount = String(series.length);
    values.imageCount = String(
      series.reduce((sum, one) => sum + one.items('ReferencedImageSequence').length, 0),
    );
  }
  return values;
}

function create(
  steps: PerformedSteps,
  uid: string,
  dataSet: DataSet,
  sender: string,
  { settings }: ServiceContext,
): () => void {
  if (steps.values(uid)) throw new Refusal(MppsStatus.Duplicate, 'The step already exists.');
  const values = { ...read(dataSet, [...required, ...fixed]), ...summaryOf(dataSet) };
  if (values[STATUS] && values[STATUS] !== IN_PROGRESS)
    throw new Refusal(MppsStatus.InvalidValue, 'A step must be created IN PROGRESS.', tagOf(STATUS));
  demand(values, required);
  values.IssuerOfPatientID ||= settings.orders.unknownIssuer;
  const items = dataSet.items('ScheduledStepAttributesSequence');
  if (items.length === 0) throw missing('ScheduledStepAttributesSequence');
  if (items.length > MAX_SCHEDULED_STEPS)
    throw new Refusal(MppsStatus.InvalidValue, `It names more than ${MAX_SCHEDULED_STEPS} scheduled steps.`);
  const scheduled = items.map((item) => {
    const one = read(item, ofSchedule);
    const referenced = item.item('ReferencedStudySequence')?.string('ReferencedSOPInstanceUID');
    if (settings.orders.studyUidFromReference && referenced) one.StudyInstanceUID = referenced;
    demand(one, ['StudyInstanceUID']);
    return one;
  });
  return () => steps.create({ uid, sender, values, scheduled });
}

function set(steps: PerformedSteps, uid: string, dataSet: DataSet): () => void {
  const before = steps.values(uid);
  if (!before) throw new Refusal(MppsStatus.Unknown, 'There is no such step.');
  if (before[STATUS] !== IN_PROGRESS)
    throw new Refusal(MppsStatus.Final, 'The step is final, and may no longer be updated.');
  const values = { ...before, ...summaryOf(dataSet) };
  const status = (values[STATUS] ||= IN_PROGRESS);
  if (![IN_PROGRESS, 'COMPLETED', 'DISCONTINUED'].includes(status))
    throw new Refusal(MppsStatus.InvalidValue, 'The status is none that a step can have.', tagOf(STATUS));
  if (status !== IN_PROGRESS) demand(values, ending);
  // Modalities often name no series for a step that they gave up.
  if (status === 'COMPLETED' && !Number(values.seriesCount)) throw missing('PerformedSeriesSequence');
  return () => steps.set(uid, values);
}

async function perform(
  request: IncomingRequest,
  serving: ServiceContext,
  context: MppsContext,
): Promise<string> {
  const { command, association } = request;
  const operation = command.CommandField === CommandField['N-CREATE'] ? 'N-CREATE' : 'N-SET';
  const uid =
    operation === 'N-CREATE'
      ? (command.AffectedSOPInstanceUID ?? createUid())
      : (command.RequestedSOPInstanceUID ?? '');
  const syntax = request.context.transferSyntax;
  const dataSet = await readDataSet(request.data, syntax, serving.node?.characterSet);
  if (operation === 'N-CREATE' && !isPlausibleUid(uid))
    throw new Refusal(Status.InvalidInstance, 'The instance UID is malformed.');
  const steps = context.steps();
  const change =
    operation === 'N-CREATE'
      ? create(steps, uid, dataSet, association.terms.callingAeTitle, serving)
      : set(steps, uid, dataSet);
  context.accept({ uid, operation, syntax, data: dataSet.source.read(0, dataSet.source.length) }, change);
  return uid;
}

function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  return error instanceof DamagedDicomError
    ? new Refusal(MppsStatus.InvalidValue, `The data set is unreadable. ${error.message}`)
    : new Refusal(MppsStatus.NoResources, `It could not be stored. ${explain(error)}`);
}

const offer: Offer = {
  roles: { scu: false, scp: true },
  chooseSyntax: (proposed) => preferredSyntax(proposed, UNCOMPRESSED),
};

/** The MPPS SCP for one association. */
export function mppsService(serving: ServiceContext, context: MppsContext): Service {
  let told = false;
  return {
    offer: (uid) => {
      if (uid !== MPPS_CLASS) return undefined;
      if (serving.node || serving.settings.network.callers === 'everyone') return offer;
      if (!told)
        serving.notify(`MPPS from ${serving.peer} refused`, 'Only known nodes may report performed steps.');
      told = true;
      return undefined;
    },
    handle: async (request) => {
      const field = request.command.CommandField;
      if (field !== CommandField['N-CREATE'] && field !== CommandField['N-SET'])
        return refuseOperation(request);
      let uid: string;
      try {
        uid = await perform(request, serving, context);
      } catch (error) {
        if (request.association.isOver) return;
        const { status, message, offending } = refusalFor(error);
        serving.notify(`MPPS from ${serving.peer} refused`, message);
        return request.respond({
          Status: status,
          ErrorComment: printable(message),
          ErrorID: status === MppsStatus.Final ? NO_LONGER_UPDATED : undefined,
          AttributeIdentifierList: status === MppsStatus.Missing ? [offending!] : undefined,
        });
      }
      await request.respond({ Status: Status.Success, AffectedSOPInstanceUID: uid });
    },
  };
}
