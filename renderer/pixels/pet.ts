import { messageOf } from '#app/base/errors';
import type { Markup } from '#app/objects/markup/markup';
import type { Pet } from '#app/objects/markup/measure-pet';
import { markupSource } from '#app/view/pet';
import type { ViewerStudy } from '#app/view/study';
import { volumes } from './frames';

export * from '#app/view/pet';

/** What `measure` needs, as far as it has come. */
export function peekPet(study: ViewerStudy, markup: Markup): Pet | undefined {
  const source = markupSource(study, markup);
  if (!source || 'missing' in source) return source;
  const { volume, failure = 'Reading the PET…' } = volumes.peek(source.stack) ?? {};
  return volume ? { volume, cut: source.cut } : { missing: failure };
}

const serials = new WeakMap<object, string>();

/** Changes when a markup must be measured again, and keeps no volume alive. */
export function petKey(pet: Pet | undefined): string {
  if (!pet || 'missing' in pet) return pet?.missing ?? '';
  if (!serials.has(pet.volume)) serials.set(pet.volume, crypto.randomUUID());
  return serials.get(pet.volume)!;
}

export async function loadPet(study: ViewerStudy, markup: Markup): Promise<Pet | undefined> {
  const source = markupSource(study, markup);
  if (!source || 'missing' in source) return source;
  return volumes.want(source.stack).done.then(
    (volume) => ({ volume, cut: source.cut }),
    (error: unknown) => ({ missing: messageOf(error) }),
  );
}
