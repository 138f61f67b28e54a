import { expose, transfer } from 'comlink';
import { mapped, type Work } from '#app/base/work';
import type { Frame } from '#app/imaging/frame';
import { renderOnGrid } from '#app/imaging/part';
import type { FramePlacement } from '#app/imaging/placement';
import type { Rigid } from '#app/imaging/rigid';
import type { Tint } from '#app/imaging/tint';
import { cutOf, movedCut } from '#app/volume/cut';
import { derivationOf, type Recipe } from '#app/volume/recipe';
import { survey, surveyed } from '#app/volume/rendering/blocks';
import { castParts, type ColouredField } from '#app/volume/overlays/rendered';
import type { Rendering } from '#app/volume/rendering/rendering';
import { project } from '#app/volume/sheet';
import type { Volume } from '#app/volume/volume';
import { drawShare, type Share } from './lines';

const volumes = new Map<number, Volume>();

const works = {
  picture: renderOnGrid,
  image: (volume: number, recipe: Recipe, index: number, coarseness: number): Work<Frame> =>
    mapped(derivationOf(recipe).draw(recipe, volumes.get(volume)!, index, coarseness), (frame) =>
      transfer(frame, [frame.pixels.buffer]),
    ),
  values(
    volume: number,
    placement: FramePlacement,
    recipe: Recipe | undefined,
    index: number,
    rigid: Rigid | undefined,
  ): Work<Float32Array> {
    const cut = cutOf(placement, recipe, index)!;
    const { sheet, slab } = rigid ? movedCut(cut, rigid) : cut;
    return mapped(project(volumes.get(volume)!, sheet, slab), (values) => values.slice());
  },
  parts: (volume: number, recipe: Rendering, index: number, parts: readonly ColouredField[]): Work<Tint> =>
    mapped(castParts(recipe, volumes.get(volume)!, index, parts), (tint) => transfer(tint, [tint.buffer])),
  survey: (volume: number): Work<true> => ({ ...survey(volumes.get(volume)!), result: () => true }),
};
export type Works = typeof works;

const calls = {
  hold(id: number, volume: Volume): void {
    volumes.set(id, volume);
  },
  takeSurvey(id: number, out: Float32Array): void {
    surveyed.set(volumes.get(id)!, survey(volumes.get(id)!).result(out));
  },
  draw: (name: keyof Works, given: unknown[], share: Share): unknown =>
    drawShare((works[name] as (...given: unknown[]) => Work<unknown>)(...given), share),
};
export type Calls = typeof calls;

expose(calls);
