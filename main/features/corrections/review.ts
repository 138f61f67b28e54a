import type { Changes, Proposal } from '#app/contract/corrections/changes';
import { PatientField } from '#app/contract/settings';
import { editable, entriesOf } from '#app/dicom/editable';
import { valuesConflict } from '#app/dicom/matching';
import { netChange, type ChangeStep } from '#app/objects/changes/attribute-change';
import { explain } from '../../base/files/system-errors';
import type { InstanceRecord, StudyRecord } from '../../library/catalog';
import type { Received } from '../../library/correction-records';
import type { Library } from '../../library/library';
import { seriesLabel } from './move';
import { planCorrection, showPlan } from './plan';

/** A change of ID may mean that one study was misfiled, so it reaches no other. Senders tell of each study. */
export function changesOf({ catalog }: Library, studyUid: string, steps: readonly ChangeStep[]): Changes {
  const values = netChange(steps);
  const alone = 'PatientID' in values || 'IssuerOfPatientID' in values;
  // The sender would have told of a change of order.
  if (alone) values.AccessionNumber ??= catalog.study(studyUid)?.AccessionNumber ?? '';
  return { kind: 'study', studyUid, values, alone };
}

/** A rejection note may delete objects of its own study only. */
export function rejectedObjects({ catalog }: Library, { studyUid, request }: Received): InstanceRecord[] {
  const uids = request.kind === 'rejection' ? request.uids : [];
  return uids.flatMap((uid) => catalog.instance(uid) ?? []).filter((one) => one.studyUid === studyUid);
}

const OTHER_PATIENT = 'The sender has this study under another patient than the library does.';

async function reviewChange(
  library: Library,
  study: StudyRecord,
  steps: readonly ChangeStep[],
  { patientId }: Received,
): Promise<Pick<Proposal, 'request' | 'warnings'>> {
  try {
    const plan = showPlan(
      library,
      await planCorrection(library, changesOf(library, study.StudyInstanceUID, steps), ''),
    );
    const sides = steps.flatMap(({ before, after }) => [before, after]);
    const isKnown = sides.some(
      (side) =>
        (side.PatientID ?? patientId) === study.PatientID &&
        PatientField.options.every((field) => !valuesConflict(field, side[field] ?? '', study[field])),
    );
    const overwritten = plan.changes
      .filter(({ keyword, before }) => before && !steps.some((step) => step.before[keyword] === before))
      .map(({ keyword }) => `${editable[keyword].label} is not what the sender says that it was.`);
    return {
      request: { kind: 'change', plan },
      warnings: [...(isKnown ? overwritten : [OTHER_PATIENT]), ...plan.warnings],
    };
  } catch (error) {
    const why = entriesOf(netChange(steps)).length === 0 ? 'It changes nothing.' : explain(error);
    return { request: { kind: 'change', plan: null }, warnings: [`It cannot be applied. ${why}`] };
  }
}

/** Compares another system's request with what the library has. With any warning, only a person may accept it. */
export async function review(library: Library, received: Received): Promise<Proposal> {
  const { id, sender, receivedAt, patientName, patientId, request } = received;
  const study = library.catalog.study(received.studyUid);
  const heading = {
    id,
    sender,
    receivedAt,
    patientName,
    patientId,
    study: study ? library.toRow(study) : null,
  };
  const absent = ['The library does not have this study.'];
  if (request.kind === 'change') {
    if (!study) return { ...heading, request: { kind: 'change', plan: null }, warnings: absent };
    return { ...heading, ...(await reviewChange(library, study, request.steps, received)) };
  }
  const present = Map.groupBy(rejectedObjects(library, received), ({ seriesUid }) => seriesUid);
  const series = (study ? library.catalog.seriesOf(study) : [])
    .filter(({ uid }) => present.has(uid))
    .map((one) => ({
      label: seriesLabel(one),
      count: present.get(one.uid)!.length,
      total: one.instances.length,
    }));
  const { code, description, uids } = request;
  return {
    ...heading,
    request: { kind: 'rejection', code, description, named: uids.length, series },
    warnings: !study ? absent : study.PatientID === patientId ? [] : [OTHER_PATIENT],
  };
}
