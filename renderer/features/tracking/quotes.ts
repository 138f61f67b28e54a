import { pointIndexOf } from '#app/analysis/track/course';
import type { Finding } from '#app/analysis/track/lesion';
import { lesionQuotes } from '#app/objects/report/lesion-lines';
import { placeOf, seriesName } from '#app/view/study';
import type { QuoteSource } from '../../viewer/extensions';
import { readPatient, untrackedIn, type Patient, type PatientStudy } from './patient';

/** A part on a PET keeps its own line too, for its uptake. */
const coveredIn = (patient: Patient, study: PatientStudy): string[] =>
  study.measurements
    .filter((one) => !untrackedIn(patient, study).includes(one))
    .filter(({ markup, figures }) => markup ?? !['PT', 'NM'].includes(figures.modality ?? ''))
    .map(({ id }) => id);

export const trackingQuotes: QuoteSource = async (tabId, own) => {
  const patient = await readPatient(tabId);
  if (pointIndexOf(patient.course, own.row.uid) < 0) return { quotes: {} };
  const whereIs = ({ image, measurementUid }: Finding): string | undefined => {
    const markup = patient.own.measurements.find(
      (one) => one.markup && one.figures.measurementUid === measurementUid,
    )?.markup;
    const place = image && placeOf(own, markup?.image ?? { uid: image.uid, frame: image.frame ?? 1 });
    if (!place) return undefined;
    const { series, derived, label } = place.stack;
    return [
      seriesName(series).replace(/^S/, 's'),
      derived ? 'reformatted' : [label, `image ${place.index + 1}`],
    ]
      .flat()
      .filter(Boolean)
      .join(', ');
  };
  return {
    quotes: lesionQuotes(patient, own.row.uid, whereIs),
    covers: patient.studies.flatMap((study) => coveredIn(patient, study)),
  };
};
