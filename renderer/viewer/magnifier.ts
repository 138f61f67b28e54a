import { renderFrame } from '#app/imaging/pipeline';
import { sharpened } from '#app/imaging/sharpen';
import { tinted } from '#app/imaging/tint';
import type { Point } from '#app/view/transform';
import { fillRgba } from '../pixels/rgba';
import { slotOf, useAwaited, type Displayed } from './displayed';
import type { Drag, Press } from './drag';

/** In CSS pixels. */
const SIDE = 240;

/** Whether the GPU shows values of a volume that the workers have yet to read. */
const isAhead = (shown: Displayed): boolean =>
  Boolean(shown.frame.blank ?? (shown.additions.fused && useAwaited.getState()[slotOf(shown)]));

/** A glass under the pointer, drawn from the image's own pixels at twice the zoom, and at least at 1:1. */
export function magnify({ element, from, displayed }: Press): Drag | undefined {
  const start = displayed();
  if (!start) return undefined;
  const glass = document.createElement('canvas');
  glass.className = 'magnifier';
  const side = (glass.width = glass.height = Math.round(SIDE * devicePixelRatio));
  glass.style.width = glass.style.height = `${side / devicePixelRatio}px`;
  element.parentElement!.append(glass);
  const context = glass.getContext('2d', { alpha: false })!;
  const source = new OffscreenCanvas(1, 1);
  let [held, at, request] = [undefined as typeof start | undefined, from, 0];

  // The image may change under a glass that is held still, in cine for one.
  const draw = (): void => {
    request = requestAnimationFrame(draw);
    const shown = displayed();
    context.reset();
    if (!shown) return;
    const { frame, options, additions, transform, view } = shown;
    const power = Math.max(2, 1 / Math.min(...transform.scale));
    glass.style.translate = at
      .map((value) => `${Math.round(value - side / 2) / devicePixelRatio}px`)
      .join(' ');
    context.setTransform(power, 0, 0, power, side / 2 - power * at[0], side / 2 - power * at[1]);
    if (isAhead(shown)) return context.drawImage(element.querySelector('canvas')!, 0, 0);
    if (frame !== held?.frame || options !== held.options || additions !== held.additions) {
      const rgba = new ImageData((source.width = frame.columns), (source.height = frame.rows));
      fillRgba(tinted(renderFrame(sharpened(frame, view.sharpen), options), additions.tints), rgba);
      source.getContext('2d')!.putImageData(rgba, 0, 0);
      held = shown;
    }
    context.transform(...transform.matrix);
    context.drawImage(source, 0, 0);
  };
  draw();
  return {
    move: (_moved, to: Point) => void (at = to),
    end: () => {
      cancelAnimationFrame(request);
      glass.remove();
      source.width = source.height = 0;
    },
  };
}
