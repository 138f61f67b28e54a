import { RequestError } from '#app/base/errors';
import { OWN_ORDERS, type OrderDetails, type RulePreview } from '#app/contract/rules/rules';
import type { Caller } from '#app/contract/users';
import {
  editable,
  entriesOf,
  valueFault,
  vrOf,
  type EditableKeyword,
  type EditedValues,
} from '#app/dicom/editable';
import { formatDate, formatPersonName } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { explain } from '../../base/files/system-errors';
import type { StudyRecord } from '../../library/catalog';
import { findTypedWorklist } from '../../network/worklist/typed-request';
import type { RuleContext } from './context';
import { asRule, lineOf, note, recentStudies, studies } from './record';
import { recordsOf } from './store';

const PREVIEWED_STUDIES = 10;
export const MOST_ORDERS_LISTED = 200;

// prettier-ignore
const TAKEN: EditableKeyword[] = [
  'PatientName', 'PatientID', 'IssuerOfPatientID', 'PatientBirthDate', 'PatientSex', 'OtherPatientNames',
  'AccessionNumber', 'ReferringPhysicianName', 'RequestingPhysician', 'ReasonForStudy', 'StudyPriorityID',
];

/** What an item leaves empty, or states in a form that DICOM does not allow, stays as the study has it. */
function valuesOf(item: Match): EditedValues {
  const all: EditedValues = {
    ...Object.fromEntries(TAKEN.map((keyword) => [keyword, item[keyword] ?? ''])),
    StudyDescription: item.RequestedProcedureDescription ?? '',
    StudyID: item.RequestedProcedureID ?? '',
  };
  return Object.fromEntries(
    entriesOf(all).filter(([keyword, value]) => value && !valueFault(keyword, value)),
  );
}

/** The worklist's orders. The steps of one requested procedure count once. A name is matched loosely, and numbers exactly. */
export async function findOrders(
  context: RuleContext,
  keys: Match,
  signal: AbortSignal,
): Promise<OrderDetails[]> {
  const { verifyWith } = context.library.settings().rules;
  if (!verifyWith)
    throw new RequestError(
      'failed',
      'No worklist is set for verification. Choose one in Settings, under Rules.',
    );
  const { matches, incomplete } =
    verifyWith === OWN_ORDERS
      ? {
          matches: context
            .orders()
            .search(keys, { typed: true })
            .filter((values) => values.ScheduledProcedureStepStatus !== 'CANCELLED'),
          incomplete: '',
        }
      : await findTypedWorklist(context.nodes.peerOfJob(verifyWith), keys, signal);
  if (incomplete) throw new RequestError('failed', incomplete);
  const orders = matches.map(valuesOf);
  return [
    ...new Map(
      orders.map((order, i) => [JSON.stringify([matches[i]!.StudyInstanceUID, order]), order]),
    ).values(),
  ];
}

/** The one order of a study, or why there is none. */
async function orderOf(
  context: RuleContext,
  study: StudyRecord,
  signal: AbortSignal,
): Promise<OrderDetails | string> {
  const { AccessionNumber, PatientID, IssuerOfPatientID: issuer } = study;
  if (!AccessionNumber || !PatientID) return `It has no ${PatientID ? 'accession number' : 'patient ID'}.`;
  try {
    // A provider may ignore a key, and a wildcard in a study's value must not stand for anything.
    const orders = (await findOrders(context, { AccessionNumber, PatientID }, signal)).filter(
      (order) =>
        order.AccessionNumber === AccessionNumber &&
        order.PatientID === PatientID &&
        (!issuer || (order.IssuerOfPatientID ?? issuer) === issuer),
    );
    if (orders.length === 1) return orders[0]!;
    return `${orders.length === 0 ? 'No order has' : `${orders.length} orders have`} its accession number and patient ID.`;
  } catch (error) {
    signal.throwIfAborted();
    return `The worklist could not be asked. ${explain(error)}`;
  }
}

/** With no values, the study is accepted as it is. */
export async function matchStudy(
  context: RuleContext,
  studyUid: string,
  values: EditedValues | undefined,
  by: Caller,
): Promise<void> {
  const { library } = context;
  const why = 'Worklist verification';
  const changes = values && { kind: 'study' as const, studyUid, values, alone: true };
  const changed = changes && (await context.corrections.correct({ changes, why }, by)).objects;
  recordsOf(library).setVerdict(studyUid, '');
  const how = by.via === 'rule' ? '' : ' by hand';
  const message = changes
    ? `Matched${how} to the order ${changes.values.AccessionNumber ?? ''}${changed ? ', and given its values' : ''}.`
    : 'Accepted by hand, without an order.';
  if (how) context.audit.record(by, 'changed', message, [studyUid]);
  note(library, 'verification', { studyUid, message });
  context.studyChanged(studyUid);
}

export async function verify(context: RuleContext, study: StudyRecord): Promise<void> {
  const { signal } = context.task;
  const studyUid = study.StudyInstanceUID;
  let order = await orderOf(context, study, signal);
  if (typeof order !== 'string') {
    try {
      return await matchStudy(context, studyUid, order, asRule('Worklist verification'));
    } catch (error) {
      signal.throwIfAborted();
      order = `It could not be given its order’s values. ${explain(error)}`;
    }
  }
  recordsOf(context.library).setVerdict(studyUid, order);
  note(context.library, 'verification', { studyUid, message: `Needs matching by hand. ${order}` });
  context.studyChanged(studyUid);
}

export async function previewVerification(context: RuleContext, signal: AbortSignal): Promise<RulePreview> {
  const lines: RulePreview['lines'] = [];
  for (const study of recentStudies(context.library).slice(0, PREVIEWED_STUDIES)) {
    const order = await orderOf(context, study, signal);
    const indexed: EditedValues = study;
    const changes = entriesOf(typeof order === 'string' ? {} : order)
      .filter(([keyword, value]) => (indexed[keyword] ?? value) !== value)
      .map(([keyword, value]) => {
        const vr = vrOf(keyword);
        const shown = vr === 'PN' ? formatPersonName(value) : vr === 'DA' ? formatDate(value) : value;
        return ` ${editable[keyword].label} would become ${shown}.`;
      });
    lines.push(
      lineOf(
        study,
        typeof order === 'string' ? `It would be flagged. ${order}` : `One order matches.${changes.join('')}`,
      ),
    );
  }
  return { summary: `The last ${studies(lines.length)}, as if they came now.`, lines };
}
