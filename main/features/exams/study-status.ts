import { studyEvents, type StudyEvent } from '#app/contract/exams/exams';
import type { Node } from '#app/contract/nodes';
import type { ServiceName } from '#app/contract/settings';
import type { Keyword } from '#app/dicom/dictionary';
import { localDateTime } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { isPlausibleUid } from '#app/dicom/uid';
import { explain } from '../../base/files/system-errors';
import type { Service } from '../../dimse/acceptor';
import { encodeIdentifier } from '../../dimse/identifier';
import { derivedUid } from '../../library/description';
import type { ServiceContext } from '../../network/service-context';
import {
  milestoneKeys,
  PATIENT_MANAGEMENT,
  referenceKeys,
  referenceSequences,
  STUDY_MANAGEMENT,
  STUDY_MANAGEMENT_META,
  studyKeys,
  toMessage,
  VISIT_MANAGEMENT,
} from '../../network/study-management/protocol';
import { messageJob } from '../transfer';
import type { ExamsCore } from './context';
import type { ExamRecords } from './records';
import { studyManagementService, type StudyStatuses } from './study-provider';

/** Far past any of these attributes' VRs but that of a comment. */
const MAX_VALUE_LENGTH = 1024;

/** The attributes that date an event begin with these words. */
const stamps: Partial<Record<StudyEvent, string>> = {
  arrived: 'StudyArrival',
  started: 'Study',
  completed: 'StudyCompletion',
  verified: 'StudyVerified',
  read: 'StudyRead',
};
const statuses = studyEvents.slice(0, 7).map((event) => event.toUpperCase());
/** A cancelled order ranks the same as a completed one. */
const rankOf = (status = ''): number =>
  statuses.indexOf(['CANCELLED', 'DISCONTINUED'].includes(status) ? 'COMPLETED' : status);
const datingOf = (event: StudyEvent): Keyword[] =>
  stamps[event] ? ([`${stamps[event]}Date`, `${stamps[event]}Time`] as Keyword[]) : [];

const filled = (values: object | undefined, keys: readonly string[]): Match =>
  Object.fromEntries(
    keys.flatMap((key) => {
      const value = (values as Match | undefined)?.[key];
      return value ? [[key, value.slice(0, MAX_VALUE_LENGTH)]] : [];
    }),
  );

/** A patient or visit that no system has given a UID gets one that follows from its number. */
function reference(sequence: string, sopClassUid: string, number = '', issuer = ''): Match {
  if (!number) return {};
  return {
    [`${sequence}.ReferencedSOPClassUID`]: sopClassUid,
    [`${sequence}.ReferencedSOPInstanceUID`]: derivedUid(sopClassUid, number, issuer),
  };
}

/** The status and milestones of studies, as detached study management tells and hears of them. */
export class StudyStatus implements StudyStatuses {
  /** Studies that a node has reported as read. That event must not be sent back. */
  private readonly heard = new Set<string>();

  constructor(
    private readonly core: ExamsCore,
    private readonly records: ExamRecords,
  ) {
    core.studyWatch.watch(({ kind, studyUid }) => {
      if (kind === 'read' && this.heard.delete(studyUid)) return;
      if (kind === 'read' || kind === 'deleted') this.happened(kind, studyUid);
      else if (this.audience().length === 0 || this.records.ofStudy(studyUid).length > 0) return;
      else if (kind === 'new' && !this.records.milestones(studyUid)) this.happened('created', studyUid);
      else if (kind === 'complete' && !this.records.milestones(studyUid)?.StudyCompletionDate)
        this.happened('completed', studyUid);
    });
  }

  ordered({ StudyInstanceUID: studyUid = '' }: Match): void {
    if (!this.records.milestones(studyUid)) this.happened('created', studyUid);
    this.happened('scheduled', studyUid);
  }

  /** What one association is offered. */
  services({ node }: ServiceContext, served: readonly ServiceName[], barred: string): Service[] {
    return served.includes('study-management') ? [studyManagementService(this, node, barred !== '')] : [];
  }

  private audience(): Node[] {
    return this.core.library
      .settings()
      .nodes.known.filter(({ services }) => services.includes('study-management'));
  }

  /** The order of a study, whether or not it has images yet. */
  orderOf(studyUid: string): Match | undefined {
    const [{ library }, orders] = [this.core, this.core.orders()];
    const study = library.catalog.study(studyUid);
    if (study) return orders.ofStudy(study);
    return isPlausibleUid(studyUid) ? orders.search({ StudyInstanceUID: studyUid })[0] : undefined;
  }

  valuesOf(studyUid: string): Match | undefined {
    const { catalog, state } = this.core.library;
    const exam = this.records.ofStudy(studyUid).at(-1)?.values;
    const [study, recorded] = [catalog.study(studyUid), this.records.milestones(studyUid)];
    const order = this.orderOf(studyUid);
    if (!order && !study && !recorded) return undefined;
    const [patient, visit] = [study ?? order ?? exam, order ?? exam];
    const isExamsPatient = exam?.PatientID === patient?.PatientID;
    const values: Match = {
      ...reference(
        'ReferencedPatientSequence',
        PATIENT_MANAGEMENT,
        patient?.PatientID,
        patient?.IssuerOfPatientID,
      ),
      ...reference(
        'ReferencedVisitSequence',
        VISIT_MANAGEMENT,
        visit?.AdmissionID,
        visit?.IssuerOfAdmissionID,
      ),
      ...filled(exam, [...studyKeys, ...(isExamsPatient ? referenceKeys : [])]),
      ...filled(order, studyKeys),
      ...filled(
        {
          ScheduledStudyStartDate: order?.ScheduledProcedureStepStartDate,
          ScheduledStudyStartTime: order?.ScheduledProcedureStepStartTime,
        },
        studyKeys,
      ),
      ...recorded,
      ...filled(study, ['StudyID', 'AccessionNumber', 'StudyDate', 'StudyTime']),
      StudyInstanceUID: studyUid,
    };
    // HL7 and other modalities move an order on without an event of this station.
    if (!exam && rankOf(order?.StudyStatusID) > rankOf(values.StudyStatusID))
      values.StudyStatusID = order!.StudyStatusID!;
    const early = statuses.indexOf(values.StudyStatusID ?? '') < statuses.indexOf('STARTED');
    if (study && state.marks(studyUid).read) values.StudyStatusID = 'READ';
    else if (study && (early || values.StudyStatusID === 'READ'))
      values.StudyStatusID = values.StudyVerifiedDate ? 'VERIFIED' : 'COMPLETED';
    return values;
  }

  private record(event: StudyEvent, studyUid: string, given: Match): void {
    const before = this.records.milestones(studyUid) ?? {};
    const status = event.toUpperCase();
    const { date, time } = localDateTime(new Date());
    const stamp = stamps[event];
    const stamped = stamp && !given[`${stamp}Date`] && !(event === 'started' && before.StudyDate);
    this.records.setMilestones(studyUid, {
      ...before,
      ...(statuses.includes(status) && { StudyStatusID: status }),
      ...(stamped && { [`${stamp}Date`]: date, [`${stamp}Time`]: time }),
      ...given,
    });
    if (event === 'arrived' || event === 'verified' || event === 'read')
      this.core.orders().note(studyUid, filled(this.records.milestones(studyUid), datingOf(event)));
  }

  /** A modality has reported on this order by MPPS. */
  performed(order: Match): void {
    const { StudyInstanceUID: studyUid = '', StudyStatusID: status } = order;
    const event = (['started', 'completed'] as const).find((one) => one.toUpperCase() === status);
    if (!event || this.audience().length === 0) return;
    if (rankOf(status) > rankOf(this.records.milestones(studyUid)?.StudyStatusID))
      this.happened(event, studyUid, filled(order, datingOf(event)));
  }

  /** Records an event of this station, and tells the nodes. A failure is a notice: the event has happened all the same. */
  happened(event: StudyEvent, studyUid: string, dating: Match = {}): void {
    if (!isPlausibleUid(studyUid)) return;
    try {
      const nodes = this.audience();
      if (event === 'deleted') this.records.setMilestones(studyUid, undefined);
      else if (nodes.length > 0 || event in stamps) this.record(event, studyUid, dating);
      if (nodes.length === 0) return;
      const values = event === 'deleted' ? { StudyInstanceUID: studyUid } : this.valuesOf(studyUid)!;
      const about = {
        title: `Study ${event}: ${(event !== 'deleted' && values.AccessionNumber) || studyUid}`,
        studyUids: [],
      };
      const isSet = this.core.library.settings().exams.statusBy === 'set';
      // Only a study's manager reports that it was created or deleted.
      if (isSet && ['created', 'scheduled', 'deleted'].includes(event)) return;
      const keys =
        event === 'deleted' ? (['StudyInstanceUID'] as const) : [...studyKeys, ...referenceSequences];
      const { StudyStatusID: status = '', ...rest } = filled(values, milestoneKeys);
      const message = isSet
        ? { ...rest, ...(statuses.includes(status) && { StudyStatusID: status }) }
        : toMessage(values, keys);
      const jobs = nodes.map((node) =>
        messageJob(
          node,
          {
            ...(isSet
              ? { operation: 'N-SET' }
              : { operation: 'N-EVENT-REPORT', eventTypeId: studyEvents.indexOf(event) + 1 }),
            sopClassUid: STUDY_MANAGEMENT,
            metaClassUid: STUDY_MANAGEMENT_META,
            sopInstanceUid: studyUid,
            data: encodeIdentifier(message, EXPLICIT_LITTLE_ENDIAN, node),
            transferSyntaxUid: EXPLICIT_LITTLE_ENDIAN,
          },
          about,
        ),
      );
      this.core.jobs.add(jobs, false);
    } catch (error) {
      this.core.notify(
        'Study status',
        `That study ${studyUid} was ${event} could not be told. ${explain(error)}`,
      );
    }
  }

  /** A node's event changes the status and the read mark. It never alters or deletes an object, and is not passed on. */
  apply(event: StudyEvent, studyUid: string, values: Match, from: Node): void {
    const { library, audit, studyWatch } = this.core;
    const stored = library.catalog.study(studyUid);
    if (event === 'deleted') this.records.setMilestones(studyUid, undefined);
    else
      this.record(event, studyUid, filled(values, stored ? milestoneKeys : [...studyKeys, ...referenceKeys]));
    if (!stored) return;
    const caller = { via: 'rule', user: `Study status from ${from.alias}` } as const;
    audit.record(caller, 'changed', `Told that the study was ${event}`, [studyUid]);
    if (event === 'deleted')
      this.core.notify(
        `${from.alias} deleted a study`,
        `Study ${studyUid} is kept here. Delete it if it is not wanted.`,
      );
    if ((event === 'read' || values.StudyStatusID === 'READ') && !library.state.marks(studyUid).read) {
      this.core.features.call('markingRead', [studyUid]);
      library.state.mark([studyUid], { read: true });
      this.heard.add(studyUid);
      studyWatch.tell('read', studyUid);
    }
    this.core.studyChanged(studyUid);
  }
}
