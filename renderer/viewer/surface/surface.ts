import type { Frame } from '#app/imaging/frame';
import type { RenderOptions } from '#app/imaging/pipeline';
import type { Tint } from '#app/imaging/tint';
import type { Size, Transform } from '#app/view/transform';

/** Stored values, and how they are to be shown. */
export interface Scene {
  frame: Frame;
  options: RenderOptions;
  tints: readonly Tint[];
  transform: Transform;
}

/** Draws into the one canvas that it puts in its element. `app/imaging` is the reference for what it shows. */
export interface Surface {
  /** At once, so that picture and text agree; finest detail may follow. With no scene, it goes black. */
  draw(scene: Scene | undefined, size: Size): void;
  dispose(): void;
}

/** A surface marks its canvas with this attribute for as long as finer detail is still to come. */
export const UNFINISHED = 'data-unfinished';
