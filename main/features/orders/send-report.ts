import { randomUUID } from 'node:crypto';
import { RequestError } from '#app/base/errors';
import type { Job } from '#app/contract/jobs';
import type { Caller } from '#app/contract/users';
import { formatPersonName } from '#app/dicom/format';
import { BASIC_TEXT_SR } from '#app/objects/report/report';
import { PROSE_CLASSES } from '#app/objects/report/study-report';
import { dateTimeOf } from '#app/objects/sr/write';
import { explain } from '../../base/files/system-errors';
import type { Runner } from '../../jobs/work';
import type { OrdersCore } from './context';
import type { ReportPlan } from './deliver-report';
import type { Orders } from './orders';

export const SEND_REPORT = 'result';

/** An automatic job is owed: it goes on being tried until it is delivered or waived. */
export function queueReport(
  { library, jobs, audit }: OrdersCore,
  caller: Caller,
  uid: string,
  isAutomatic: boolean,
): Job {
  const { risHost, risApplication } = library.settings().hl7;
  if (!risHost) throw new RequestError('usage', 'No RIS is set. Give its address under Settings, HL7.');
  const instance = library.catalog.instance(uid);
  const study = instance && library.catalog.study(instance.studyUid);
  if (!study || !PROSE_CLASSES.includes(library.catalog.classOf(uid) ?? ''))
    throw new RequestError('not-found', 'The library has no such report.');
  const plan: ReportPlan = { uid, seed: randomUUID(), at: dateTimeOf(new Date()) };
  const job = {
    kind: SEND_REPORT,
    title: [formatPersonName(study.PatientName), study.StudyDescription].filter(Boolean).join(' · '),
    peer: risApplication || 'the RIS',
    studyUids: [study.StudyInstanceUID],
    name: `${SEND_REPORT} ${uid}`,
    items: [{ key: uid, label: 'Report', data: {} }],
    plan,
    ...(isAutomatic && { owed: true as const }),
  };
  audit.record(caller, 'exported', `Queued a report for ${job.peer}`, job.studyUids);
  return jobs.add([job], false)[0]!;
}

/** The reports are stored by now, so a failure here must not pass for a failure to sign. */
export function queueSigned(core: OrdersCore, caller: Caller, uids: readonly string[]): void {
  const { library, notify } = core;
  if (!library.settings().hl7.sendOnSigning) return;
  try {
    for (const uid of uids)
      if (library.catalog.classOf(uid) === BASIC_TEXT_SR) queueReport(core, caller, uid, true);
  } catch (error) {
    notify('HL7', `A report was saved, but will not go to the RIS by itself. ${explain(error)}`);
  }
}

export const reportRunner = (core: OrdersCore, orders: Orders): Runner<ReportPlan> => ({
  labels: {
    unit: 'report',
    icon: 'message',
    name: 'Report to',
    doing: 'Sending a report to',
    done: 'Sent a report to',
    verb: 'Sent',
  },
  // One at a time, so that an earlier state of a report cannot overtake a later one.
  terms: () => ({
    lane: 'RIS',
    width: 1,
    attempts: 10,
    retrySeconds: core.library.settings().hl7.risRetrySeconds,
  }),
  async run(work) {
    const { deliverReport } = await import('./deliver-report');
    const warning = await deliverReport(core, orders, work.plan, work.signal);
    for (const item of work.items()) work.settle(item, 'done');
    return warning;
  },
});
