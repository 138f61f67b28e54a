import type { VolumeName } from '../volume/derivation';
import { storedBehind, textOf } from '../volume/image-name';
import { derivationOf, type Recipe } from '../volume/recipe';
import type { Place, StoredStack, ViewerStack } from './stack';

/** The stored stack behind any stack. */
export const baseOf = (stack: ViewerStack): StoredStack => stack.derived?.base ?? (stack as StoredStack);

/** Whether the stacks are of one acquisition, whatever their phase and however they are cut. */
export const areOfOneAcquisition = (a: ViewerStack, b: ViewerStack): boolean => {
  const [one, other] = [baseOf(a), baseOf(b)];
  return (one.axis?.key ?? one.id) === (other.axis?.key ?? other.id);
};

export function volumeNameOf(stack: ViewerStack): VolumeName {
  const { uid, frame } = storedBehind(stack.images[0]!);
  return { uid, frame };
}

/** A study may be open from files and from the library at once, and its stacks then have the same IDs. */
export const copyOf = (stack: ViewerStack): string => `${stack.images[0]!.source} ${stack.id}`;

const keys = new WeakMap<ViewerStack, string>();
const serials = new Map<string, { images: string; serial: number }>();
let nextSerial = 1;

/** Changes when a stored stack's images do, and stays when only the rest of its study does. */
export function volumeKeyOf(stack: ViewerStack): string {
  if (!keys.has(stack)) {
    const [copy, images] = [copyOf(stack), stack.images.map(({ key }) => key).join()];
    if (serials.get(copy)?.images !== images) serials.set(copy, { images, serial: nextSerial++ });
    keys.set(stack, `volume ${serials.get(copy)!.serial}`);
  }
  return keys.get(stack)!;
}

/** Frees what `volumeKeyOf` holds of a stack that is no longer shown. */
export const forgetVolumeKey = (copy: string): void => void serials.delete(copy);

function derive(recipe: Recipe, base: StoredStack): Place[] {
  const derivation = derivationOf(recipe);
  const derived = { recipe, base };
  const { source, uid: firstUid, frame: firstFrame } = base.images[0]!;
  const first = base.series.instances.find((instance) => instance.uid === firstUid)!;
  const frames = derivation.place(recipe);
  for (const placement of frames) placement.frameOfReference = first.frames[firstFrame - 1]!.frameOfReference;
  const revision = volumeKeyOf(base);
  const stack: ViewerStack = {
    id: `${base.id} ${recipe.kind}`,
    series: { ...base.series, instances: [{ ...first, uid: '', revision, frames }] },
    title: [base.title, derivation.title(recipe)].filter(Boolean).join(' · '),
    images: frames.map((_, i) => ({
      source,
      recipe,
      frame: i + 1,
      revision,
      derived,
      key: `${revision} ${i} ${textOf(recipe)}`,
    })),
    gaps: [],
    derived,
  };
  return frames.map((_, index) => ({ stack, index }));
}

/** Dragging a plane makes a new stack at each move, so only the latest are kept. */
const KEPT_STACKS = 64;
const stacksByStudy = new WeakMap<object, Map<string, Place[]>>();

/** The places in the stack that a recipe makes of a stored one. */
export function derivedPlaces(study: object, recipe: Recipe, base: StoredStack): Place[] {
  if (!stacksByStudy.has(study)) stacksByStudy.set(study, new Map());
  const [known, key] = [stacksByStudy.get(study)!, textOf(recipe)];
  const places = known.get(key) ?? derive(recipe, base);
  known.delete(key);
  known.set(key, places);
  if (known.size > KEPT_STACKS) known.delete(known.keys().next().value!);
  return places;
}
