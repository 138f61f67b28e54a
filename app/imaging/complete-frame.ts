import { expandChroma, interleave, toRgb } from './colour';
import type { Frame, Overlay, StoredValues } from './frame';
import type { PixelLayout } from './layout';
import type { EncodedFrame } from './read-frame';
import type { EmbeddedOverlay } from './read-overlays';
import { maskToStored, rangeOf, unpack } from './stored-values';

function extractOverlay(
  cells: StoredValues,
  { columns, rows }: PixelLayout,
  { bit, ...names }: EmbeddedOverlay,
): Overlay {
  const bits = new Uint8Array(Math.ceil(cells.length / 8));
  for (let i = 0; i < cells.length; i++) bits[i >> 3]! |= ((cells[i]! >> bit) & 1) << (i & 7);
  return { ...names, columns, rows, left: 0, top: 0, bits };
}

/** Turns uncompressed samples into a frame. It may take over, and write to, the buffer of `bytes`. */
export function completeFrame(uncompressed: Omit<EncodedFrame, 'codec'>): Frame {
  const { bytes, layout, subsampled, embeddedOverlays, description } = uncompressed;
  const { samples, bitsStored } = layout;
  let pixels = unpack(bytes, layout);
  const overlays = [
    ...description.overlays,
    ...embeddedOverlays.map((overlay) => extractOverlay(pixels, layout, overlay)),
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
  const notices = unmapped && { notices: ['Some values lie outside the real-world value mapping'] };
  return { ...description, ...notices, pixels, bitsStored, range, overlays };
}
