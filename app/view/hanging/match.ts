import { nearestPlane } from '../../imaging/geometry';
import { arePlanesOfOneRun, type FramePlacement } from '../../imaging/placement';
import type { RelatedStudy, StudyRow } from '../study-row';
import type { Protocol, Slot } from './protocol';

/** Something that can fill a viewport: a stack, or one view among a stack's radiographs. */
export interface Candidate {
  modality: string;
  description: string;
  bodyPart: string;
  imageCount: number;
  /** Of its first image. */
  placement: FramePlacement;
}

export interface HangingStudy<C extends Candidate = Candidate> {
  row: StudyRow;
  candidates: C[];
}

export interface Hanging<C extends Candidate> {
  protocol: Protocol;
  /** One for each slot. */
  filled: (C | undefined)[];
  /** Why the protocol does not fit the study. Empty if it does. */
  misfit: string;
}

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
function bodyPartsOf({ row, candidates }: HangingStudy): string[] {
  const named = (text: string): string[] =>
    BODY_PARTS.flatMap(([part, words]) => (words.test(text) ? [part] : []));
  const stated = candidates.map(({ bodyPart }) => bodyPart.toUpperCase()).filter(Boolean);
  const parts = stated.flatMap((part) => (named(part).length > 0 ? named(part) : [part]));
  return parts.length > 0 ? [...new Set(parts)] : named(row.description.toUpperCase());
}

const overlap = (a: readonly string[], b: readonly string[]): boolean => a.some((one) => b.includes(one));
const NOT_IMAGES = ['PR', 'SR', 'KO', 'DOC', 'AU', 'SEG', 'REG', 'RTSTRUCT'];
/** Computed and digital radiographs compare with each other. */
const familyOf = (modality: string): string => (modality === 'CR' ? 'DX' : modality);
const familiesOf = ({ modalities }: StudyRow): string[] =>
  modalities.filter((one) => !NOT_IMAGES.includes(one)).map(familyOf);

function isEarlier(other: StudyRow, current: StudyRow): boolean {
  if (!other.date || !current.date) return false;
  return other.date === current.date
    ? other.time !== '' && other.time < current.time
    : other.date < current.date;
}

/** The earlier studies, latest first, that are surely this patient's and share a modality. */
export function possiblePriors(current: StudyRow, related: readonly RelatedStudy[]): StudyRow[] {
  return related
    .filter(
      ({ match, study }) =>
        match === 'same' && isEarlier(study, current) && overlap(familiesOf(study), familiesOf(current)),
    )
    .map(({ study }) => study)
    .sort((a, b) => (b.date + b.time).localeCompare(a.date + a.time));
}

/** The first that is not known to be of another part of the body. */
export function choosePrior<S extends HangingStudy>(current: S, priors: readonly S[]): S | undefined {
  const parts = bodyPartsOf(current);
  return (
    priors.find((prior) => overlap(parts, bodyPartsOf(prior))) ??
    priors.find((prior) => parts.length === 0 || bodyPartsOf(prior).length === 0)
  );
}

const planeName = ({ placement: { orientation } }: Candidate): Slot['plane'] =>
  orientation && nearestPlane(orientation);
const wordsOf = (text: string): string[] => text.toUpperCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** From 0 to 1. */
function likeness(a: string, b: string): number {
  const [these, those] = [new Set(wordsOf(a)), new Set(wordsOf(b))];
  return [...these].filter((word) => those.has(word)).length / Math.max(1, these.size, those.size);
}

function suits(slot: Slot, candidate: Candidate, model: Candidate | undefined): boolean {
  const { localizer = false, projection, mosaic } = candidate.placement;
  const side =
    slot.laterality ?? (slot.views?.includes('PA') ? undefined : model?.placement.projection?.laterality);
  const modality = slot.modality ?? model?.modality;
  const plane = slot.plane ?? (model && !projection ? planeName(model) : undefined);
  return (
    !mosaic &&
    localizer === (slot.localizer ?? false) &&
    (!modality || familyOf(modality) === familyOf(candidate.modality)) &&
    (!plane || plane === planeName(candidate)) &&
    (!slot.biplane || slot.biplane === candidate.placement.biplane?.plane) &&
    (!slot.biplane || !model || arePlanesOfOneRun(model.placement, candidate.placement)) &&
    (!side || side === projection?.laterality) &&
    (!slot.views || slot.views.includes(projection?.view.toUpperCase() ?? ''))
  );
}

/** Higher is better. Among equals the first in the study wins. */
function rank(
  slot: Slot,
  { description, placement, imageCount }: Candidate,
  model: Candidate | undefined,
): number {
  const { projection } = placement;
  // A flat mammogram goes before tomosynthesis, and a run of slices before a lone one such as a bolus tracker.
  const usual = projection ? imageCount === 1 : imageCount > 2;
  return (
    (projection?.forProcessing ? -100 : 0) +
    10 * likeness(slot.description ?? model?.description ?? '', description) +
    (usual ? 0.5 : 0) +
    (projection?.view ? 0.25 : 0)
  );
}

/** Fills what slots it can, and says why the protocol does not fit if it does not. */
export function hang<C extends Candidate>(
  protocol: Protocol,
  current: HangingStudy<C>,
  prior: HangingStudy<C> | undefined,
): Hanging<C> {
  const { modalities, bodyParts, slots } = protocol;
  const filled: (C | undefined)[] = [];
  for (const slot of slots) {
    if (!slot || slot.repeats !== undefined) {
      filled.push(slot ? filled[slot.repeats!] : undefined);
      continue;
    }
    const model = slot.like === undefined ? undefined : filled[slot.like];
    const wanted = { ...slot, laterality: slot.laterality ?? slots[slot.like ?? -1]?.laterality };
    const free = ((slot.prior ? prior : current)?.candidates ?? []).filter(
      (candidate) =>
        !filled.includes(candidate) &&
        (slot.modality !== undefined || modalities.map(familyOf).includes(familyOf(candidate.modality))) &&
        suits(wanted, candidate, model),
    );
    filled.push(free.sort((a, b) => rank(slot, b, model) - rank(slot, a, model))[0]);
  }
  const missing = slots.find((slot, i) => slot && !slot.optional && !filled[i]);
  const misfits = [
    !overlap(modalities.map(familyOf), familiesOf(current.row)) && 'other modality',
    bodyParts.length > 0 && !overlap(bodyParts, bodyPartsOf(current)) && 'other body part',
    missing && (missing.prior && !prior ? 'no prior' : 'series missing'),
  ];
  return { protocol, filled, misfit: misfits.find(Boolean) || '' };
}

/** A viewport of an arrangement that is to be saved. */
export interface Hung extends Pick<Slot, 'tiles' | 'window'> {
  candidate: Candidate;
  prior: boolean;
}

/** The protocol that hangs studies of this kind as this one now is. */
export function protocolFrom(
  name: string,
  current: HangingStudy,
  grid: Protocol['grid'],
  hung: readonly (Hung | undefined)[],
): Protocol {
  const slots = hung.map((one, i): Slot | null => {
    if (!one) return null;
    const { candidate, prior, tiles, window } = one;
    const first = hung.findIndex((other) => other?.candidate === candidate);
    if (first < i) return { repeats: first, tiles, window };
    const { projection, localizer, biplane } = candidate.placement;
    const mate = hung.findIndex(
      (other) => other && arePlanesOfOneRun(other.candidate.placement, candidate.placement),
    );
    return {
      prior,
      modality: candidate.modality,
      description: candidate.description.slice(0, 256),
      plane: projection ? undefined : planeName(candidate),
      laterality: (candidate.modality === 'MG' && projection?.laterality) || undefined,
      views: projection && [projection.view.toUpperCase()],
      localizer,
      ...(mate >= 0 && { biplane: biplane!.plane, like: mate < i ? mate : undefined }),
      tiles,
      window,
    };
  });
  const own = hung.flatMap((one) => (one && !one.prior ? [one.candidate.modality] : []));
  const modalities = own.length > 0 ? [...new Set(own)] : current.row.modalities;
  return { name, modalities, bodyParts: bodyPartsOf(current), grid, slots };
}
