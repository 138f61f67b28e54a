import { arePlanesOfOneRun } from '../../imaging/placement';
import type { ViewportGrid } from '../grid';
import type { Look } from '../look';
import { isLocalizer } from '../sequences';
import { planeName, sequenceName, type Candidate, type HangingStudy } from './candidate';
import { bodyPartsOf } from './priors';
import type { Protocol, Slot, Step } from './protocol';

/** A viewport of an arrangement that is to be saved. */
export interface Hung extends Pick<Slot, 'tiles' | 'play'> {
  candidate: Candidate;
  prior: boolean;
  look?: Look;
}

/** The step that hangs studies of this kind as this one now is. */
export function stepFrom(grid: ViewportGrid, hung: readonly (Hung | undefined)[]): Step {
  const slots = hung.map((one, i): Slot | null => {
    if (!one) return null;
    const { candidate, prior, look, ...shown } = one;
    const first = hung.findIndex((other) => other?.candidate === candidate);
    if (first < i) return { repeats: first, ...shown, ...look };
    const { modality, description, placement, axis } = candidate;
    const { projection, biplane, bValue } = placement;
    const mate = hung.findIndex((other) => other && arePlanesOfOneRun(other.candidate.placement, placement));
    return {
      prior,
      modality,
      description: description.slice(0, 256),
      plane: projection ? undefined : planeName(candidate),
      sequence: sequenceName(candidate),
      ...(axis && (bValue === undefined ? { phase: axis.phase } : { phase: axis.phase, bValue })),
      laterality: (modality === 'MG' && projection?.laterality) || undefined,
      views: projection && [projection.view.toUpperCase()],
      localizer: isLocalizer(description, placement),
      ...(mate >= 0 && { biplane: biplane!.plane, like: mate < i ? mate : undefined }),
      ...shown,
      ...look,
    };
  });
  return { grid, slots };
}

export function protocolFrom(name: string, current: HangingStudy, step: Step): Protocol {
  const own = step.slots.flatMap((slot) => (slot?.modality && !slot.prior ? [slot.modality] : []));
  const modalities = own.length > 0 ? [...new Set(own)] : current.row.modalities;
  return { name, modalities, bodyParts: bodyPartsOf(current), ...step };
}
