import { ContextPoolRenderingEngine, Enums, init, type Types } from '@cornerstonejs/core';
import type { Size } from '#app/view/transform';
import type { Gl } from './texture';

const viewportTypes = {
  stack: Enums.ViewportType.STACK,
  planes: Enums.ViewportType.ORTHOGRAPHIC,
  rendering: Enums.ViewportType.VOLUME_3D,
};
export type ViewportKind = keyof typeof viewportTypes;
export type Viewport = Types.IViewport;

/** Cornerstone's rendering engine, with one WebGL context for all viewports so that they share volumes. */
export class Engine extends ContextPoolRenderingEngine {
  readonly gl: Gl;

  constructor() {
    init({ rendering: { webGlContextCount: 1 }, debug: {} });
    super();
    const first = this.open(document.createElement('div'), 'stack');
    const window = this.getOffscreenMultiRenderWindow(first.id) as {
      getOpenGLRenderWindow(): { getCanvas(): HTMLCanvasElement };
    };
    this.gl = window.getOpenGLRenderWindow().getCanvas().getContext('webgl2')!;
    this.close(first);
  }

  open(parent: HTMLElement, kind: ViewportKind): Viewport {
    const element = parent.appendChild(document.createElement('div'));
    element.style.height = '100%';
    const viewportId = crypto.randomUUID();
    const defaultOptions = { background: [0, 0, 0] as Types.RGB, suppressEvents: true };
    this.enableElement({ viewportId, element, type: viewportTypes[kind], defaultOptions });
    // The keyboard stays with the viewer.
    element.removeAttribute('tabindex');
    return this.getViewport(viewportId);
  }

  close({ id, element, canvas }: Viewport): void {
    if (!this.hasBeenDestroyed) this.disableElement(id);
    element.remove();
    canvas.width = canvas.height = 0;
  }

  /**
   * Renders a viewport now, and not at the next frame, through a render pass of our own. Cornerstone's mappers window
   * after they interpolate, by a short table, and need evenly spaced slices with one rescale.
   * `paint` is given the lowest row of the context that will be copied to the viewport.
   */
  renderNow(viewport: Viewport, { width, height }: Size, paint: (bottom: number) => void): void {
    const { gl } = this;
    const { canvas } = viewport;
    // Cornerstone passes over a viewport that is not laid out, whose old picture must not stay.
    if (canvas.clientWidth === 0 || canvas.clientHeight === 0) return canvas.getContext('2d')!.reset();
    [viewport.sWidth, viewport.sHeight] = [width, height];
    const traverse = (): void => {
      if (gl.drawingBufferWidth !== gl.canvas.width || gl.drawingBufferHeight !== gl.canvas.height)
        throw new RangeError('The context is smaller than the viewport.');
      // It copies from the top of the context, whose height is stale once the tallest viewport has closed.
      paint(gl.canvas.height - Math.max(...this.getViewports().map(({ sHeight }) => sHeight)));
    };
    viewport.getRenderPasses = () => [{ traverse }];
    this._needsRender.add(viewport.id);
    this._renderFlaggedViewports();
  }
}
