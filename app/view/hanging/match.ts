import { arePlanesOfOneRun } from '../../imaging/placement';
import { isUncorrected } from '../pet';
import { bDistance, isLocalizer, SEQUENCES } from '../sequences';
import { planeName, sequenceName, type Candidate, type HangingStudy } from './candidate';
import { bodyPartsOf, choosePrior, familiesOf, familyOf, overlap } from './priors';
import { stepsOf, type Protocol, type Slot, type Step } from './protocol';

export interface FilledStep<C extends Candidate> extends Step {
  /** One for each slot. */
  filled: (C | undefined)[];
}

/** A protocol's first step, as it would hang a study. */
export interface Hanging<C extends Candidate> extends FilledStep<C> {
  protocol: Protocol;
  /** Why the protocol does not fit the study. Empty if it does. */
  misfit: string;
}

const wordsOf = (text: string): string[] => text.toUpperCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** From 0 to 1. */
function likeness(a: string, b: string): number {
  const [these, those] = [new Set(wordsOf(a)), new Set(wordsOf(b))];
  return [...these].filter((word) => those.has(word)).length / Math.max(1, these.size, those.size);
}

/** A subtraction stands in for no scan. It is hung beside its like, among further series, or where a slot names its series. */
function suitsAsChange(slot: Slot, { placement }: Candidate, model: Candidate | undefined): boolean {
  if (model) return placement.change === model.placement.change;
  return !placement.change || slot.unseen === true || !!slot.description;
}

function suits(slot: Slot, candidate: Candidate, model: Candidate | undefined): boolean {
  const { projection, mosaic } = candidate.placement;
  const side =
    slot.laterality ?? (slot.views?.includes('PA') ? undefined : model?.placement.projection?.laterality);
  const modality = slot.modality ?? model?.modality;
  const plane = slot.plane ?? (model && !projection ? planeName(model) : undefined);
  const [sequence, modelled] = [sequenceName(candidate), model && sequenceName(model)];
  return (
    !mosaic &&
    suitsAsChange(slot, candidate, model) &&
    isLocalizer(candidate.description, candidate.placement) === (slot.localizer ?? false) &&
    (!modality || familyOf(modality) === familyOf(candidate.modality)) &&
    (!plane || plane === planeName(candidate)) &&
    (!slot.sequence || slot.sequence === sequence) &&
    (!sequence || !modelled || sequence === modelled) &&
    (!slot.biplane || slot.biplane === candidate.placement.biplane?.plane) &&
    (!slot.biplane || !model || arePlanesOfOneRun(model.placement, candidate.placement)) &&
    (!side || side === projection?.laterality) &&
    (!slot.views || slot.views.includes(projection?.view.toUpperCase() ?? '')) &&
    (candidate.allows?.(slot) ?? true)
  );
}

/** From 0 to 1. Sequences go in the order of reading, and each once before any twice. */
function sequenceRank(candidate: Candidate, hung: readonly (Candidate | undefined)[]): number {
  const sequence = sequenceName(candidate);
  if (!sequence) return 0;
  const again = hung.some((one) => one && sequenceName(one) === sequence);
  return (again ? 0.5 : 1) - SEQUENCES.indexOf(sequence) / (2 * SEQUENCES.length);
}

/** From 0 to 1, for the phase or b-value that is wanted. */
function phaseRank(slot: Slot, { axis, placement }: Candidate, model: Candidate | undefined): number {
  const { bValue } = placement;
  const wanted = slot.bValue ?? model?.placement.bValue;
  const byB = bValue === undefined || !axis ? 0 : 100 * bDistance(bValue, wanted);
  const byPhase = axis ? Math.abs(axis.phase - (slot.phase ?? model?.axis?.phase ?? 1)) : 0;
  return 1 / (1 + byB + byPhase / 1000);
}

/** Higher is better. Among equals the first in the study wins. */
function rank(
  slot: Slot,
  candidate: Candidate,
  model: Candidate | undefined,
  hung: readonly (Candidate | undefined)[],
): number {
  const { description, modality, imageCount } = candidate;
  const { projection } = candidate.placement;
  // A flat mammogram goes before tomosynthesis, and a run of slices before a lone one such as a bolus tracker.
  const usual = projection ? imageCount === 1 : imageCount > 2 || modality === 'US';
  return (
    (projection?.forProcessing || (modality === 'PT' && isUncorrected(description)) ? -100 : 0) +
    10 * likeness(slot.description ?? model?.description ?? '', description) +
    (usual ? 0.5 : 0) +
    (projection?.view ? 0.25 : 0) +
    sequenceRank(candidate, hung) / 8 +
    phaseRank(slot, candidate, model) / 1000
  );
}

const isSameAcquisition = (a: Candidate, b: Candidate | undefined): boolean =>
  a === b || (a.axis !== undefined && a.axis.key === b?.axis?.key);

interface Studies<C extends Candidate> {
  current: HangingStudy<C>;
  /** Latest first. */
  priors: readonly HangingStudy<C>[];
}

/** Of those that have every modality that the step asks of a prior. */
function priorFor<C extends Candidate>(
  { slots }: Step,
  { modalities }: Protocol,
  { current, priors }: Studies<C>,
): HangingStudy<C> | undefined {
  const wanted = slots.flatMap((slot) =>
    slot?.prior && !slot.optional ? [(slot.modality ? [slot.modality] : modalities).map(familyOf)] : [],
  );
  const has = ({ row }: HangingStudy): boolean => wanted.every((any) => overlap(any, familiesOf(row)));
  return choosePrior(current, priors.filter(has));
}

/** `seen` are those of earlier steps. */
function fill<C extends Candidate>(
  step: Step,
  protocol: Protocol,
  studies: Studies<C>,
  seen: readonly (C | undefined)[],
): FilledStep<C> {
  const [{ slots }, { modalities }, { current }] = [step, protocol, studies];
  const prior = priorFor(step, protocol, studies);
  const filled = new Array<C | undefined>(slots.length).fill(undefined);
  // A slot that takes any series must leave those that are asked for by name.
  const named = (i: number): number => Number(!!slots[i]?.sequence && slots[i].like === undefined);
  for (const i of [...slots.keys()].sort((a, b) => named(b) - named(a))) {
    const slot = slots[i];
    if (!slot) continue;
    if (slot.repeats !== undefined) {
      filled[i] = filled[slot.repeats]?.allows?.(slot) === false ? undefined : filled[slot.repeats];
      continue;
    }
    const model = slot.like === undefined ? undefined : filled[slot.like];
    if (slot.like !== undefined && !model && slot.modality === undefined) continue;
    const wanted = { ...slot, laterality: slot.laterality ?? slots[slot.like ?? -1]?.laterality };
    const taken = slot.unseen ? [...filled, ...seen] : filled;
    const wantsPhase = (slot.phase ?? slot.bValue) !== undefined;
    const free = ((slot.prior ? prior : current)?.candidates ?? []).filter(
      (candidate) =>
        !taken.some((one) => (wantsPhase ? one === candidate : isSameAcquisition(candidate, one))) &&
        (slot.modality !== undefined || modalities.map(familyOf).includes(familyOf(candidate.modality))) &&
        suits(wanted, candidate, model),
    );
    const ranks = free.map((candidate) => rank(slot, candidate, model, filled));
    filled[i] = free[ranks.indexOf(ranks.reduce((a, b) => Math.max(a, b), -Infinity))];
  }
  return { ...step, filled };
}

const missingFrom = ({ slots, filled }: FilledStep<Candidate>): Slot | null | undefined =>
  slots.find((slot, i) => slot && !slot.optional && !filled[i]);

export const isForModality = ({ modalities }: Protocol, { row }: Pick<HangingStudy, 'row'>): boolean =>
  overlap(modalities.map(familyOf), familiesOf(row));

/** Fills what slots of the first step it can, and says why the protocol does not fit if it does not. */
export function hang<C extends Candidate>(
  protocol: Protocol,
  current: HangingStudy<C>,
  priors: readonly HangingStudy<C>[],
): Hanging<C> {
  const first = fill(stepsOf(protocol)[0]!, protocol, { current, priors }, []);
  const missing = missingFrom(first);
  const misfits = [
    !isForModality(protocol, current) && 'other modality',
    protocol.bodyParts.length > 0 && !overlap(protocol.bodyParts, bodyPartsOf(current)) && 'other body part',
    missing &&
      (missing.prior && !priorFor(first, protocol, { current, priors }) ? 'no prior' : 'series missing'),
  ];
  return { ...first, protocol, misfit: misfits.find(Boolean) || '' };
}

/** Every step, as far as the study can fill it. */
export function fillSteps<C extends Candidate>(
  protocol: Protocol,
  current: HangingStudy<C>,
  priors: readonly HangingStudy<C>[],
): FilledStep<C>[] {
  const steps: FilledStep<C>[] = [];
  for (const step of stepsOf(protocol)) {
    const seen = steps.filter(isShown).flatMap(({ filled }) => filled);
    steps.push(fill(step, protocol, { current, priors }, seen));
  }
  return steps;
}

/** The first step is, and a later one unless the study lacks what it needs. */
export const isShown = (step: FilledStep<Candidate>, index: number): boolean =>
  index === 0 || (!missingFrom(step) && step.filled.some(Boolean));
