import type { RequestOutput } from '#app/contract/requests';
import { normalizeDate } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { nameGroups, valuesConflict } from '#app/dicom/matching';
import type { PatientValues } from '../../library/description';
import type { Library } from '../../library/library';
import { otherIssuer } from '../../library/patient-identity';
import type { Peer } from '../../network/nodes/peer';
import { find } from '../../network/query/find';

const MOST_MATCHES = 500;

/**
 * The ID, name and birth date must be given and agree. Many archives give no issuer, so one that only one side has is
 * passed over, but only where the birth date is known.
 */
export function isOfPatient(patient: PatientValues, match: Match): boolean {
  const { PatientID = '', PatientName = '', PatientBirthDate = '', IssuerOfPatientID = '' } = match;
  const isNamed = [patient.PatientName, PatientName].every((name) => nameGroups(name).some(Boolean));
  return (
    PatientID !== '' &&
    PatientID === patient.PatientID &&
    isNamed &&
    !valuesConflict('PatientName', PatientName, patient.PatientName) &&
    (normalizeDate(PatientBirthDate) || PatientBirthDate) === patient.PatientBirthDate &&
    !otherIssuer(patient, match) &&
    (PatientBirthDate !== '' || IssuerOfPatientID === patient.IssuerOfPatientID) &&
    [patient.PatientSex, match.PatientSex].sort().join() !== 'F,M'
  );
}

export async function remotePriors(
  library: Pick<Library, 'catalog'>,
  peer: Peer,
  uid: string,
  signal: AbortSignal,
): Promise<RequestOutput<'reading.remotePriors'>> {
  const study = library.catalog.study(uid);
  // An ID with a wildcard in it would ask for other patients.
  if (!study || !/^[^*?\\]+$/.test(study.PatientID)) return { priors: [], incomplete: '' };
  const keys = { PatientID: study.PatientID, IssuerOfPatientID: '' };
  const { matches, incomplete } = await find(peer, { level: 'study', keys, limit: MOST_MATCHES, signal });
  const priors = [...Map.groupBy(matches, ({ StudyInstanceUID = '' }) => StudyInstanceUID)]
    // A UID that the node has under two patients would bring the images of both.
    .filter(([other, same]) => /^[\d.]+$/.test(other) && same.every((match) => isOfPatient(study, match)))
    .filter(([other]) => !library.catalog.study(other))
    .map(([other, [match]]) => ({
      uid: other,
      date: normalizeDate(match!.StudyDate ?? ''),
      time: match!.StudyTime ?? '',
      description: match!.StudyDescription ?? '',
      modalities: (match!.ModalitiesInStudy ?? '').split('\\').filter(Boolean),
      instanceCount: Number(match!.NumberOfStudyRelatedInstances) || undefined,
      retrieveAeTitle: match!.RetrieveAETitle || undefined,
    }));
  return { priors: priors.sort((a, b) => (b.date + b.time).localeCompare(a.date + a.time)), incomplete };
}
