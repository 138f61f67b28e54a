import { Enums, getOrCreateCanvas, type StackViewport } from '@cornerstonejs/core';
import type { Picture } from '#app/imaging/picture';
import { isSideways } from '#app/imaging/turning';
import type { Size, Transform } from '#app/view/transform';
import { PictureImage } from './picture-image';
import { renderingEngine } from './setup';

export interface Scene {
  picture: Picture;
  transform: Transform;
}

let nextId = 1;

/** A Cornerstone viewport that draws a picture where a transform says, at once. */
export class Surface {
  private readonly id = `surface-${nextId++}`;
  private readonly source = new PictureImage();
  private readonly context: CanvasRenderingContext2D;
  private readonly viewport: StackViewport;
  private last: [Scene | undefined, Size] | undefined;

  constructor(element: HTMLDivElement) {
    // The first request for a context settles its options; an opaque one is cheaper to composite.
    this.context = getOrCreateCanvas(element).getContext('2d', { alpha: false })!;
    renderingEngine().enableElement({ viewportId: this.id, type: Enums.ViewportType.STACK, element });
    this.viewport = renderingEngine().getViewport<StackViewport>(this.id);
    for (const canvas of [this.context.canvas, this.source.canvas])
      canvas.addEventListener('contextrestored', () => {
        this.source.forget();
        if (this.last) this.draw(...this.last);
      });
  }

  /** With no scene, it goes black. */
  draw(scene: Scene | undefined, size: Size): void {
    this.last = [scene, size];
    const { viewport, context } = this;
    const { canvas } = context;
    if (canvas.width !== size.width || canvas.height !== size.height)
      [canvas.width, canvas.height] = [size.width, size.height];
    // Cornerstone would carry the last image's displayed area and camera over to this one.
    viewport.updateRenderingPipeline();
    if (!scene) return context.reset();

    const { picture, transform } = scene;
    // Cornerstone is given the picture already turned, so both axes are now the screen's.
    const [across, down] = isSideways(transform) ? [transform.scale[1], transform.scale[0]] : transform.scale;
    const aspectRatio = down / across;
    viewport.renderImageObject(this.source.imageOf(picture, transform, aspectRatio));
    const [x, y] = transform.toCanvas([picture.columns / 2, picture.rows / 2]);
    const [middleX, middleY, z] = viewport.getCamera().focalPoint!;
    viewport.setCamera({
      focalPoint: [middleX + (size.width / 2 - x) / across, middleY + (size.height / 2 - y) / across, z],
      scale: Math.min(across, down),
    });
    // Plain bilinear sampling skips pixels of a much reduced image, and with them small details.
    context.imageSmoothingQuality = Math.min(across, down) < 0.5 ? 'medium' : 'low';
    viewport.customRenderViewportToCanvas();
  }

  dispose(): void {
    this.last = undefined;
    renderingEngine().disableElement(this.id);
    for (const canvas of [this.context.canvas, this.source.canvas]) canvas.width = canvas.height = 0;
  }
}
