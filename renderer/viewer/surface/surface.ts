import type { Frame } from '#app/imaging/frame';
import type { RenderOptions } from '#app/imaging/pipeline';
import type { Tint } from '#app/imaging/tint';
import type { Size, Transform } from '#app/view/transform';
import type { Fused } from '#app/volume/additions';
import type { Recipe } from '#app/volume/recipe';
import type { Volume } from '#app/volume/volume';

/** Stored values, and how they are to be shown. */
export interface Scene {
  frame: Frame;
  options: RenderOptions;
  tints: readonly Tint[];
  transform: Transform;
  /** What `frame` is made from, for a back end that reads the volume itself. `index` counts from 0. */
  derived?: { recipe: Recipe; index: number; volume: Volume } | undefined;
  fused?: Fused | undefined;
}

/** Draws into the one canvas that it puts in its element. `app/imaging` is the reference for what it shows. */
export interface Surface {
  /** At once, so that picture and text agree; finest detail may follow. With no scene, it goes black. */
  draw(scene: Scene | undefined, size: Size): void;
  dispose(): void;
}

/** A surface marks its canvas with this attribute for as long as finer detail is still to come. */
export const UNFINISHED = 'data-unfinished';
/** The GPU's canvas says in this attribute what it drew from: `gpu frame` or `gpu volume`, and maybe `fused`. */
export const BACK_END = 'data-back-end';

export interface Gpu {
  /** False for what is past its limits, which the processor then draws. */
  takes(scene: Scene | undefined, size: Size | undefined): boolean;
  surfaceIn(element: HTMLElement): Surface;
  close(): void;
}

/** After `failed` has been called, its surfaces show nothing. */
export type OpenGpu = (
  software: boolean,
  failed: (reason: 'context-lost' | 'failed', error: unknown) => void,
) => Promise<Gpu>;
