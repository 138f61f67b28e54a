import type { Frame, Overlay, Shutter } from '#app/imaging/frame';
import { applyShutter, drawOverlay } from '#app/imaging/masks';
import { renderPart } from '#app/imaging/part';
import { defaultVoi, renderFrame, type Picture, type RenderOptions } from '#app/imaging/pipeline';
import { fusionTint, uptakeScale, windowOf, type Fusion } from '#app/volume/fusion/fusion';
import type { Volume } from '#app/volume/volume';
import { CLEAR } from './picture-shader';

/** Whether a pixel's display value follows from a table, channel by channel. */
export function goesByTable(frame: Frame, { colourProfile = frame.colourProfile }: RenderOptions): boolean {
  return frame.pixels.BYTES_PER_ELEMENT <= 2 && (!colourProfile || frame.kind === 'palette');
}

/** Each bit pattern in turn, and then as many as make whole triples. */
const patterns = {
  1: Uint8Array.from({ length: 2 ** 8 + 2 }, (_, i) => i),
  2: Uint16Array.from({ length: 2 ** 16 + 2 }, (_, i) => i),
};

/** What the pipeline shows for each bit pattern of the frame's values, 256 to a row. */
export function toneTable(frame: Frame, options: RenderOptions): Picture {
  const { buffer, length } = patterns[frame.pixels.BYTES_PER_ELEMENT as 1 | 2];
  const pixels = new (frame.pixels.constructor as Uint16ArrayConstructor)(buffer);
  const inColour = frame.kind === 'rgb';
  const { data, channels } = renderFrame(
    { ...frame, pixels, columns: inColour ? length / 3 : length, rows: 1 },
    { ...options, shutter: false, overlays: false },
  );
  return { columns: 256, rows: length >> 8, channels: inColour ? 1 : channels, white: 255, data };
}

/**
 * The same for an image that is read from a volume between the frame's own pixels, where it may have values that the
 * frame lacks. With it go the factor, shift and last place that lead from a value into the table.
 */
export function valueTable(frame: Frame, options: RenderOptions, volume: Volume): [() => Picture, number[]] {
  const own = frame.modalityTransform;
  const { slope, intercept } = own.kind === 'rescale' ? own : { slope: 1, intercept: 0 };
  const max = Math.min(0xffff, Math.ceil((volume.range.max - intercept) / slope));
  return [
    () =>
      toneTable({ ...frame, range: { min: 1, max } }, { ...options, voi: options.voi ?? defaultVoi(frame) }),
    [1 / slope, 0.5 - intercept / slope, max],
  ];
}

/** The paint of a shutter and overlays, and `CLEAR` elsewhere. */
export function maskOf(
  frame: Frame,
  options: RenderOptions,
  shutter: Shutter | undefined,
  overlays: readonly Overlay[],
): Picture<Uint16Array<ArrayBuffer>> {
  const { columns, rows } = frame;
  const { channels } = renderPart(frame, options, { left: 0, top: 0, columns: 1, rows: 1 });
  const mask = {
    columns,
    rows,
    channels,
    white: 255,
    data: new Uint16Array(columns * rows * channels).fill(CLEAR),
  };
  if (shutter) applyShutter(mask, shutter, options.aspectRatio ?? frame.aspectRatio);
  for (const overlay of overlays) drawOverlay(mask, overlay);
  return mask;
}

/** A fusion's 256 colours, with the factor and shift that lead from a value to them, and the least that shows. */
export function uptakeTable(volume: Volume, fusion: Fusion): [() => Uint8Array, number[]] {
  const { factor } = uptakeScale(volume);
  const window = windowOf(fusion, volume);
  const [min, step] = [window.min / factor, (window.max - window.min) / 255 / factor];
  // A little above each level, so that rounding cannot put the first below the window.
  const levels = Float32Array.from({ length: 256 }, (_, i) => min + (i + 0.25) * step);
  return [
    () => new Uint8Array(fusionTint(levels, volume, fusion).buffer),
    [1 / step, 0.5 - min / step, min > 0 ? min : -1e38],
  ];
}
