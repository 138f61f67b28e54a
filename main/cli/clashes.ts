import { nameWithId } from '#app/base/bidi';
import { clashLabels, placeLabel, type Clash } from '#app/contract/transfer/clashes';
import { formatPersonName } from '#app/dicom/format';
import type { Patient } from '#app/view/study-row';

function whoIs({ patientName, patientId, birthDate, sex }: Patient): string {
  return [nameWithId(formatPersonName(patientName), patientId), birthDate && `born ${birthDate}`, sex]
    .filter(Boolean)
    .join(', ');
}

/** What a person needs to settle the clashes that stopped a job. */
export function clashLines(clashes: readonly Clash[], peer: string): string[] {
  return clashes.map(
    (clash) =>
      `Study ${clash.studyUid} of ${whoIs(clash.patient)}: the ${clashLabels[clash.keyword]} ${clash.value} is that of ${whoIs(clash.other)} ${placeLabel(clash, peer)}.`,
  );
}
