import { expandChroma, interleave, toRgb } from './colour';
import type { Frame, Overlay, StoredValues, Tile } from './frame';
import type { PixelLayout } from './layout';
import type { EncodedFrame } from './read-frame';
import type { EmbeddedOverlay } from './read-overlays';
import { maskToStored, rangeOf, unpack } from './stored-values';

function extractOverlay(
  cells: StoredValues,
  { columns, rows }: Pick<Frame, 'columns' | 'rows'>,
  { bit, ...names }: EmbeddedOverlay,
): Overlay {
  const bits = new Uint8Array(Math.ceil(cells.length / 8));
  for (let i = 0; i < cells.length; i++) bits[i >> 3]! |= ((cells[i]! >> bit) & 1) << (i & 7);
  return { ...names, columns, rows, left: 0, top: 0, bits };
}

function cutOut(
  cells: StoredValues,
  { columns: width }: PixelLayout,
  { left, top, columns, rows }: Tile,
): StoredValues {
  const tile = new (cells.constructor as new (length: number) => StoredValues)(columns * rows);
  for (let y = 0, from = top * width + left; y < rows; y++, from += width)
    tile.set(cells.subarray(from, from + columns), y * columns);
  return tile;
}

/** Turns uncompressed samples into a frame. It may take over, and write to, the buffer of `bytes`. */
export function completeFrame(uncompressed: Omit<EncodedFrame, 'codec'>): Frame {
  const { bytes, layout, subsampled, embeddedOverlays, description } = uncompressed;
  const { samples, bitsStored } = layout;
  let pixels = unpack(bytes, layout);
  if (description.tile) pixels = cutOut(pixels, layout, description.tile);
  const overlays = [
    ...description.overlays,
    ...embeddedOverlays.map((overlay) => extractOverlay(pixels, description, overlay)),
  ];
  let range = maskToStored(pixels, layout, description.padding);
  if (samples > 1) {
    if (subsampled) pixels = expandChroma(pixels);
    else if (layout.planar) pixels = interleave(pixels, samples);
    pixels = toRgb(pixels, layout.photometric, bitsStored);
    range = rangeOf(pixels);
  }
  const mapped = description.mapping?.range ?? range;
  const unmapped = range.min < mapped.min || range.max > mapped.max;
  const notices = unmapped && {
    notices: [...(description.notices ?? []), 'Some values lie outside the real-world value mapping'],
  };
  return { ...description, ...notices, pixels, bitsStored, range, overlays };
}
