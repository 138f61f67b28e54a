import { nearestPlane, type Plane } from '#app/imaging/geometry';
import { viewportsIn, type ViewportGrid } from '#app/view/grid';
import type { Slot, Step } from '#app/view/hanging/protocol';
import { standardOrientations } from '#app/volume/planes';
import { standardViews } from '#app/volume/rendering/rendering';
import { transferPresets } from '#app/volume/rendering/transfer';

export const SHOWN_AS = ['As acquired', 'Axial', 'Coronal', 'Sagittal', 'Rotating MIP', '3D'] as const;
export type ShownAs = (typeof SHOWN_AS)[number];

export function shownAs({ reformat, rendering }: Slot): ShownAs {
  if (rendering) return rendering.transfer ? '3D' : 'Rotating MIP';
  return reformat ? nearestPlane(reformat.orientation) : 'As acquired';
}

export function showingAs(slot: Slot, way: ShownAs, modality: string): Slot {
  const plain = { ...slot, reformat: undefined, rendering: undefined };
  if (way === 'As acquired') return plain;
  if (way in standardOrientations)
    return {
      ...plain,
      reformat: { orientation: standardOrientations[way as Plane], slab: slot.reformat?.slab },
    };
  const transfer = way === '3D' ? Object.values(transferPresets(modality))[0] : undefined;
  return { ...plain, fusion: undefined, rendering: { orientation: standardViews.Front, transfer } };
}

/** What a viewport holds, as one value of a list. */
export type Source = 'empty' | 'current' | 'prior' | `${'like' | 'repeats'} ${number}`;

export function sourceOf(slot: Slot | null): Source {
  if (!slot) return 'empty';
  if (slot.repeats !== undefined) return `repeats ${slot.repeats}`;
  if (!slot.prior) return 'current';
  return slot.like === undefined ? 'prior' : `like ${slot.like}`;
}

export function sourcesFor({ slots }: Step, index: number): [Source, string][] {
  const earlier = [...slots.slice(0, index).entries()].flatMap(([i, slot]) => (slot ? [i] : []));
  return [
    ['current', 'A series of this study'],
    ['prior', 'A series of the prior'],
    ...earlier.map((i): [Source, string] => [`like ${i}`, `The prior’s counterpart of viewport ${i + 1}`]),
    ...earlier.map((i): [Source, string] => [`repeats ${i}`, `The series of viewport ${i + 1} again`]),
    ['empty', 'Nothing'],
  ];
}

export function fromSource({ slots }: Step, index: number, source: Source): Slot | null {
  const [kind, other] = [source.split(' ')[0], Number(source.split(' ')[1])];
  if (kind === 'empty') return null;
  const plain = { ...slots[index], like: undefined, repeats: undefined, prior: kind === 'prior' };
  if (kind === 'repeats') return { ...plain, repeats: other };
  // A counterpart is shown as its model is.
  return kind === 'like' ? { ...slots[other], repeats: undefined, prior: true, like: other } : plain;
}

export const inGrid = (step: Step, grid: ViewportGrid): Step => ({
  ...step,
  grid,
  slots: Array.from({ length: viewportsIn(grid) }, (_, i) =>
    i < step.slots.length ? step.slots[i]! : { optional: true },
  ),
});
