import type { ConflictKind } from '#app/contract/library';
import { PatientField, type Settings } from '#app/contract/settings';
import type { Change } from '#app/dicom/change-records';
import { nameOf } from '#app/dicom/dictionary';
import type { InstanceRecord, StudyRecord } from './catalog';
import type { Comparison } from './comparison';
import { derivedUid, type Description } from './description';
import type { RejectionCause } from './outcome';
import { conflictingFields, listFields } from './patients';

const MOST_NAMED = 4;

/** The settings, or stricter ones: `hold` ignores only a byte-for-byte copy. */
export type Policy = Omit<Settings['intake'], 'duplicateInstance'> & {
  duplicateInstance: Settings['intake']['duplicateInstance'] | 'hold';
};

/** What the library already has under a newcomer's UIDs. */
export interface Situation {
  newcomer: Description;
  /** The caller's AE title; empty for anything but the network. */
  callingAeTitle: string;
  study: StudyRecord | undefined;
  /** The study that holds the newcomer's series UID. */
  seriesOwner: string | undefined;
  known: (InstanceRecord & { comparison: Comparison }) | undefined;
}

export type Decision =
  | { action: 'store' | 'ignore' | 'replace' }
  /** These two change something, after which the newcomer is judged again. */
  | { action: 'adopt' }
  | { action: 'rewrite'; values: Change['values'] }
  | { action: 'hold'; conflict: ConflictKind; reason: string; existingStudyUid: string }
  | { action: 'refuse'; cause: RejectionCause; reason: string };

/** For what is already ours, such as a restored or recovered file: nothing is refused, dropped or rewritten. */
export function cautious(policy: Policy, duplicateInstance: Policy['duplicateInstance'] = 'hold'): Policy {
  return {
    ...policy,
    validation: 'off',
    duplicateInstance,
    instanceElsewhere: 'hold',
    seriesElsewhere: 'hold',
    patientMismatch: 'hold',
    demographicUpdatesFrom: [],
  };
}

export const separateSeriesUid = ({ study, series }: Description): string =>
  derivedUid('series', study.StudyInstanceUID, series.SeriesInstanceUID);

export const separateInstanceUid = ({ study, series, instance }: Description): string =>
  derivedUid('instance', study.StudyInstanceUID, series.SeriesInstanceUID, instance.SOPInstanceUID);

function decideElsewhere({ newcomer, seriesOwner, known }: Situation, policy: Policy): Decision | undefined {
  const studyUid = newcomer.study.StudyInstanceUID;
  const seriesTaken = seriesOwner !== undefined && seriesOwner !== studyUid;
  const renumber = (): Decision => ({
    action: 'rewrite',
    values: { SeriesInstanceUID: separateSeriesUid(newcomer) },
  });

  if (known && (known.studyUid !== studyUid || known.seriesUid !== newcomer.series.SeriesInstanceUID)) {
    // A second copy of an object whose series was renumbered.
    if (policy.seriesElsewhere === 'new-uid' && known.seriesUid === separateSeriesUid(newcomer))
      return renumber();
    const reason = `Its instance UID is already in another ${known.studyUid === studyUid ? 'series' : 'study'}.`;
    if (policy.instanceElsewhere === 'refuse') return { action: 'refuse', cause: 'duplicate', reason };
    if (policy.instanceElsewhere === 'keep-both')
      return { action: 'rewrite', values: { SOPInstanceUID: separateInstanceUid(newcomer) } };
    return { action: 'hold', conflict: 'instance-elsewhere', reason, existingStudyUid: known.studyUid };
  }
  if (!seriesTaken) return undefined;
  if (policy.seriesElsewhere === 'new-uid') return renumber();
  return {
    action: 'hold',
    conflict: 'series-elsewhere',
    reason: 'Its series UID is already in another study.',
    existingStudyUid: seriesOwner,
  };
}

/** The sentence is part of what groups held objects, so it names attributes and no values. */
function namesOf(differences: (Comparison & { kind: 'different' })['differences']): string {
  if (!differences) return '';
  if (differences.pixels) return ' Its pixels differ.';
  const names = differences.tags.slice(0, MOST_NAMED).map(nameOf);
  if (differences.tags.length > MOST_NAMED) names.push('more');
  return ` It differs in ${new Intl.ListFormat('en-GB').format(names)}.`;
}

export function decide(situation: Situation, policy: Policy): Decision {
  const elsewhere = decideElsewhere(situation, policy);
  if (elsewhere) return elsewhere;

  const { newcomer, study, known, callingAeTitle } = situation;
  if (!study) return { action: 'store' };
  const existingStudyUid = study.StudyInstanceUID;
  const differing = conflictingFields(study, newcomer.study, policy.patientFields);
  const reason = `The library has this study under another patient ${listFields(differing)}.`;
  const holdForPatient = { action: 'hold', conflict: 'patient-differs', reason, existingStudyUid } as const;

  const unlessPatientDiffers = (action: 'store' | 'replace'): Decision => {
    if (differing.length === 0) return { action };
    if (policy.patientMismatch === 'refuse') return { action: 'refuse', cause: 'patient-mismatch', reason };
    return policy.patientMismatch === 'adopt' ? { action: 'adopt' } : holdForPatient;
  };
  if (!known) return unlessPatientDiffers('store');

  const { comparison } = known;
  if (comparison.kind === 'stored-damaged') return unlessPatientDiffers('replace');
  const mayUpdate =
    policy.demographicUpdatesFrom.includes(callingAeTitle) &&
    study.PatientID !== '' &&
    study.PatientID === newcomer.study.PatientID;
  if (mayUpdate && conflictingFields(study, newcomer.study, PatientField.options).length > 0)
    return { action: 'adopt' };

  if (policy.duplicateInstance === 'refuse')
    return { action: 'refuse', cause: 'duplicate', reason: 'The library already has this instance.' };
  if ((policy.duplicateInstance === 'ignore' && differing.length === 0) || comparison.kind === 'identical')
    return { action: 'ignore' };
  if (policy.duplicateInstance === 'replace') return unlessPatientDiffers('replace');
  if (comparison.kind === 'earlier-version') return { action: 'ignore' };
  if (comparison.kind === 'same-content') return differing.length > 0 ? holdForPatient : { action: 'ignore' };
  const { differences } = comparison;
  // Under `hold` the pixels were not compared, so they are not known to differ.
  if (differing.length > 0 && (differences?.pixels === false || policy.duplicateInstance === 'hold'))
    return holdForPatient;
  if (differing.length > 0)
    return {
      ...holdForPatient,
      reason: `${reason} It also has other images under these UIDs, so these cannot simply join it.`,
    };
  return {
    action: 'hold',
    conflict: 'instance-differs',
    reason: `The library has a different object under the same instance UID.${namesOf(differences)}`,
    existingStudyUid,
  };
}
