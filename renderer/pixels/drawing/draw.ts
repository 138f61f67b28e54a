import type { Frame } from '#app/imaging/frame';
import type { Grid } from '#app/imaging/part';
import type { Picture, RenderOptions } from '#app/imaging/pipeline';
import type { Rigid } from '#app/imaging/rigid';
import type { Tint } from '#app/imaging/tint';
import { placementOf } from '#app/view/space';
import type { Place } from '#app/view/stack';
import { derivationOf, type Recipe } from '#app/volume/recipe';
import type { ColouredField } from '#app/volume/overlays/rendered';
import type { Rendering } from '#app/volume/rendering/rendering';
import type { Volume } from '#app/volume/volume';
import { DrawingThreads, type Terms } from './threads';

const IDLE_MS = 3000;

let threads: DrawingThreads | undefined;
let jobs = 0;
/** How long after its last job a worker is ended. An idle one collects no garbage, so only that frees its pixels. */
let endAfterMs = Infinity;
let ending: ReturnType<typeof setTimeout> | undefined;

function endWhenIdle(): void {
  clearTimeout(ending);
  if (jobs > 0 || endAfterMs === Infinity) return;
  ending = setTimeout(() => {
    threads?.close();
    [threads, endAfterMs] = [undefined, Infinity];
  }, endAfterMs);
}

/** Makes the workers let go of every volume. Those that are still shown are handed over again. */
export function releaseVolumes(): void {
  if (threads) endAfterMs = 0;
  endWhenIdle();
}

/** Starts the workers, if need be, so that they are ready when a volume is. */
export function prepareDrawing(): DrawingThreads {
  if (threads?.broken) threads.close();
  return (threads = threads?.broken === false ? threads : new DrawingThreads());
}

async function job<T>(run: (threads: DrawingThreads) => Promise<T>): Promise<T> {
  jobs++;
  clearTimeout(ending);
  try {
    return await run(prepareDrawing());
  } finally {
    jobs--;
    endWhenIdle();
  }
}

/** See `renderOnGrid`. */
export function drawPicture(
  frame: Frame,
  options: RenderOptions,
  grid: Grid,
  terms: Terms,
): Promise<Picture> {
  endAfterMs = Math.min(endAfterMs, IDLE_MS);
  return job((all) => all.draw('picture', [frame, options, grid], grid.columns * grid.rows, terms));
}

/** `index` counts from 0. */
export const drawImage = (
  volume: Volume,
  recipe: Recipe,
  index: number,
  coarseness: number,
  terms: Terms,
): Promise<Frame> =>
  job(async (all) => {
    if (recipe.kind === 'rendering') await all.survey(volume);
    const size = derivationOf(recipe).valuesIn(recipe);
    return all.draw('image', [all.idOf(volume), recipe, index, coarseness], size, terms);
  });

/** What `project` reads from a volume on the cut of another image, which `rigid` takes to the volume's coordinates. */
export function drawValues(volume: Volume, place: Place, terms: Terms, rigid?: Rigid): Promise<Float32Array> {
  const [placement, recipe] = [placementOf(place), place.stack.derived?.recipe];
  const size = placement.columns * placement.rows;
  return job((all) =>
    all.draw('values', [all.idOf(volume), placement, recipe, place.index, rigid], size, terms),
  );
}

/** After this, `blocksOf` costs the page nothing. */
export const surveyVolume = (volume: Volume): Promise<unknown> => job((all) => all.survey(volume));

/** See `castParts`. */
export const drawRenderedParts = (
  recipe: Rendering,
  volume: Volume,
  index: number,
  parts: readonly ColouredField[],
  signal?: AbortSignal,
): Promise<Tint> =>
  job(async (all) => {
    await all.survey(volume);
    const size = 4 * (recipe.size + 1) ** 2;
    return all.draw('parts', [all.idOf(volume), recipe, index, parts], size, { canWait: true, signal });
  });
