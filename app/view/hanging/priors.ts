import { imagingModalities } from '../../objects/report/prefill';
import type { RelatedStudy, StudyRow } from '../study-row';
import type { HangingStudy } from './candidate';

const BODY_PARTS = Object.entries({
  HEAD: /HEAD|BRAIN|SKULL/,
  NECK: /NECK/,
  CHEST: /CHEST|THORAX|LUNG|\bCXR\b/,
  ABDOMEN: /ABD|LIVER|KIDNEY|PANCREAS/,
  PELVIS: /PELVI|PROSTATE/,
  BREAST: /BREAST|MAMMO/,
  SPINE: /SPINE/,
  KNEE: /KNEE/,
  SHOULDER: /SHOULDER/,
});

/** By BodyPartExamined, with synonyms made one; failing that, by the study's description. */
export function bodyPartsOf({ row, candidates }: HangingStudy): string[] {
  const named = (text: string): string[] =>
    BODY_PARTS.flatMap(([part, words]) => (words.test(text) ? [part] : []));
  const stated = candidates.map(({ bodyPart }) => bodyPart.toUpperCase()).filter(Boolean);
  const parts = stated.flatMap((part) => (named(part).length > 0 ? named(part) : [part]));
  return parts.length > 0 ? [...new Set(parts)] : named(row.description.toUpperCase());
}

export const overlap = (a: readonly string[], b: readonly string[]): boolean =>
  a.some((one) => b.includes(one));
/** Computed and digital radiographs compare with each other. */
export const familyOf = (modality: string): string => (modality === 'CR' ? 'DX' : modality);
export const familiesOf = ({ modalities }: StudyRow): string[] => imagingModalities(modalities).map(familyOf);

function isEarlier(other: StudyRow, current: StudyRow): boolean {
  if (!other.date || !current.date) return false;
  return other.date === current.date
    ? other.time !== '' && other.time < current.time
    : other.date < current.date;
}

/** The latest so many that share a modality are looked through for the same body part. */
const MOST_PRIORS = 8;

/** Earlier studies that are surely this patient's, latest first: those that share a modality, then one that does not. */
export function possiblePriors(current: StudyRow, related: readonly RelatedStudy[]): StudyRow[] {
  const earlier = related
    .filter(
      ({ match, study }) => match === 'same' && isEarlier(study, current) && familiesOf(study).length > 0,
    )
    .map(({ study }) => study)
    .sort((a, b) => (b.date + b.time).localeCompare(a.date + a.time));
  const isAlike = (study: StudyRow): boolean => overlap(familiesOf(study), familiesOf(current));
  return [
    ...earlier.filter(isAlike).slice(0, MOST_PRIORS),
    ...earlier.filter((one) => !isAlike(one)).slice(0, 1),
  ];
}

/** The first that is not known to be of another part of the body. */
export function choosePrior<S extends HangingStudy>(current: S, priors: readonly S[]): S | undefined {
  const parts = bodyPartsOf(current);
  return (
    priors.find((prior) => overlap(parts, bodyPartsOf(prior))) ??
    priors.find((prior) => parts.length === 0 || bodyPartsOf(prior).length === 0)
  );
}
