import { finish } from '#app/base/work';
import type { Frame, Tile } from '#app/imaging/frame';
import { reduced, renderOnGrid, renderPart, type Grid } from '#app/imaging/part';
import { renderFrame, type Picture } from '#app/imaging/pipeline';
import { tinted } from '#app/imaging/tint';
import { isSideways, tilted } from '#app/imaging/turning';
import { boxAround, clamp, type Point, type Size, type Transform } from '#app/view/transform';
import { REST_MS } from '../../pixels/derived-frames';
import { drawPicture } from '../../pixels/drawing/draw';
import { fillRgba, fillTurned } from '../../pixels/rgba';
import { UNFINISHED, type Scene, type Surface } from './surface';

/** An image of no more pixels is drawn whole, and then only moved as the camera moves. */
const SMALL = 2 ** 21;

/** The corners of what the canvas shows of the image, in its pixels. */
function inSight({ columns, rows }: Frame, { toImage }: Transform, { width, height }: Size): [Point, Point] {
  const within = ([x, y]: Point): Point => [clamp(x, 0, columns), clamp(y, 0, rows)];
  return boxAround(toImage, width, height).map(within) as [Point, Point];
}

/** The canvas pixels whose centres lie on the image. */
function canvasGrid(frame: Frame, transform: Transform, size: Size): Grid {
  const onPixels = (corner: Point): Point =>
    transform.tilt ? corner : transform.toImage(transform.toCanvas(corner).map(Math.round) as Point);
  const [[left, top], [right, bottom]] = inSight(frame, transform, size).map(onPixels) as [Point, Point];
  const [across, down] = [1 / transform.scale[0], 1 / transform.scale[1]];
  return {
    left,
    top,
    across,
    down,
    columns: Math.round((right - left) / across),
    rows: Math.round((bottom - top) / down),
  };
}

/**
 * Draws on a 2D canvas, at a cost that goes by the viewport's pixels and not the image's. A large image that is
 * shown reduced is windowed from the means of its blocks, and at rest by the workers from every pixel.
 */
export class CpuSurface implements Surface {
  private readonly context = document.createElement('canvas').getContext('2d', { alpha: false })!;
  private readonly source = document.createElement('canvas').getContext('2d', { alpha: false })!;
  private rgba = new ImageData(1, 1);
  /** What the picture in `source` was made from. */
  private held: readonly unknown[] = [];
  private last: [Scene | undefined, Size] | undefined;
  private refining = new AbortController();

  constructor(element: HTMLElement) {
    element.append(this.context.canvas);
    for (const { canvas } of [this.context, this.source])
      canvas.addEventListener('contextrestored', () => {
        this.held = [];
        if (this.last) this.draw(...this.last);
      });
  }

  draw(scene: Scene | undefined, size: Size): void {
    this.last = [scene, size];
    this.refining.abort();
    const { canvas } = this.context;
    canvas.removeAttribute(UNFINISHED);
    if (canvas.width !== size.width || canvas.height !== size.height)
      [canvas.width, canvas.height] = [size.width, size.height];
    if (!scene) return this.clear();

    const { frame, options, tints, transform } = scene;
    const { columns, rows } = frame;
    if (columns * rows <= SMALL || tints.length > 0) {
      const whole = { left: 0, top: 0, columns, rows, across: 1, down: 1 };
      return this.show(
        [frame, options, tints],
        () => tinted(renderFrame(frame, options), tints),
        whole,
        transform,
      );
    }
    const grid = canvasGrid(frame, transform, size);
    if (grid.columns === 0 || grid.rows === 0) return this.clear();
    const by = clamp(Math.ceil(Math.min(grid.across, grid.down) - 1e-6), 1, Math.min(columns, rows));
    const [small, smallOptions] = reduced(frame, options, by);
    // A pixel beyond each side, since the canvas interpolates towards it.
    const [[x0, y0], [x1, y1]] = inSight(frame, transform, size);
    const [left, top] = [Math.max(0, Math.floor(x0 / by) - 1), Math.max(0, Math.floor(y0 / by) - 1)];
    const part: Tile = {
      left,
      top,
      columns: Math.min(small.columns, Math.ceil(x1 / by) + 1) - left,
      rows: Math.min(small.rows, Math.ceil(y1 / by) + 1) - top,
    };
    const placed = { ...part, left: left * by, top: top * by, across: by, down: by };
    this.show(
      [frame, options, ...Object.values(placed)],
      () => renderPart(small, smallOptions, part),
      placed,
      transform,
    );
    if (by > 1) this.refine(scene, grid);
  }

  dispose(): void {
    this.last = undefined;
    this.refining.abort();
    this.context.canvas.remove();
    for (const { canvas } of [this.context, this.source]) canvas.width = canvas.height = 0;
  }

  private clear(): void {
    this.held = [];
    this.context.reset();
  }

  private refine({ frame, options, transform }: Scene, grid: Grid): void {
    const { canvas } = this.context;
    const { signal } = (this.refining = new AbortController());
    canvas.setAttribute(UNFINISHED, '');
    const attempt = async (): Promise<void> => {
      // Should the workers fail, this thread does their work, since a draft must not stay.
      const picture = await drawPicture(frame, options, grid, { canWait: true, signal }).catch(() =>
        signal.aborted ? undefined : finish(renderOnGrid(frame, options, grid)),
      );
      if (!picture || signal.aborted) return;
      this.show([picture], () => picture, grid, transform);
      canvas.removeAttribute(UNFINISHED);
    };
    setTimeout(() => signal.aborted || void attempt(), REST_MS);
  }

  /** Makes the picture unless it is held, and lays it on the canvas. It is turned here, which a canvas does slowly. */
  private show(madeFrom: unknown[], make: () => Picture, grid: Grid, transform: Transform): void {
    const { context, source } = this;
    const { rotation, flip, tilt = 0 } = transform;
    const toCanvas = (point: Point): Point => tilted(transform.toCanvas(point), -tilt);
    const [width, height] = isSideways(transform) ? [grid.rows, grid.columns] : [grid.columns, grid.rows];
    const key = [...madeFrom, rotation, flip];
    if (key.some((part, i) => part !== this.held[i])) {
      if (this.rgba.width !== width || this.rgba.height !== height) this.rgba = new ImageData(width, height);
      if (source.canvas.width !== width || source.canvas.height !== height)
        [source.canvas.width, source.canvas.height] = [width, height];
      if (rotation || flip) fillTurned(make(), { rotation, flip }, this.rgba);
      else fillRgba(make(), this.rgba);
      source.putImageData(this.rgba, 0, 0);
      this.held = key;
    }
    const a = toCanvas([grid.left, grid.top]);
    const b = toCanvas([grid.left + grid.columns * grid.across, grid.top + grid.rows * grid.down]);
    const [across, down] = [Math.abs(b[0] - a[0]), Math.abs(b[1] - a[1])];
    context.fillRect(0, 0, context.canvas.width, context.canvas.height);
    // Plain bilinear sampling skips pixels of a much reduced image, and with them small details.
    context.imageSmoothingQuality = Math.min(across / width, down / height) < 0.5 ? 'medium' : 'low';
    context.rotate((tilt * Math.PI) / 180);
    context.drawImage(source.canvas, Math.min(a[0], b[0]), Math.min(a[1], b[1]), across, down);
    context.resetTransform();
  }
}
