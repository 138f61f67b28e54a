import type { ReactElement } from 'react';
import type { StoredStack } from '#app/view/stack';
import { removalsOf, type Recipe } from '#app/volume/recipe';
import { useLoadingProgress, volumes } from '../pixels/frames';

/** Nothing, once the volume that the recipe needs is here. */
export function Building({ base, recipe }: { base: StoredStack; recipe: Recipe }): ReactElement | undefined {
  useLoadingProgress();
  const [whole, needed, all] = [
    volumes.peek(base),
    volumes.peek(base, removalsOf(recipe)),
    base.images.length,
  ];
  if (needed?.volume) return undefined;
  return (
    <p className="volume-building muted">
      {whole?.volume
        ? `Editing the volume: ${Math.round((100 * (needed?.loaded ?? 0)) / all)}%`
        : `Building the volume: ${whole?.loaded ?? 0} of ${all} slices`}
    </p>
  );
}
