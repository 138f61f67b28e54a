import type { Still } from '../../../contract/exams/exams';
import type { ExamSettings } from '../../../contract/exams/settings';
import type { Frame } from '../../../imaging/frame';
import { makeMask, subtract, type Shift } from '../../../imaging/subtraction';
import { fitInto, greyOf, sizeOf, type Size } from './still';

/** An image's pixels, as Pixel Data holds them. */
export interface StoredPixels extends Size {
  bits: number;
  bytes: Uint8Array;
}

const stored = (grey: Uint16Array, { columns, rows }: Size, bits: number): StoredPixels => ({
  columns,
  rows,
  bits,
  bytes: bits > 8 ? new Uint8Array(grey.buffer) : Uint8Array.from(grey),
});

export interface StillToStore {
  still: Still;
  kind: 'rf' | 'capture';
  settings: ExamSettings;
}

/** Grey, except for a secondary capture in colour. */
export function acquiredPixels({ still, kind, settings }: StillToStore): StoredPixels {
  const size = sizeOf(still, kind, settings);
  if (kind === 'capture' && still.format === 'rgb8') return { ...size, bits: 8, bytes: still.bytes };
  const bits = kind === 'rf' ? Number(settings.bitsStored) : still.format === 'grey16' ? 16 : 8;
  return stored(fitInto(greyOf(still, bits), still, size), size, bits);
}

export interface Operands {
  live: Frame;
  mask: Frame;
  shift: Shift;
  linear: boolean;
}

export type Difference = StoredPixels & { windowWidth: number };

/** The live image less the mask, as the viewer subtracts. No change is mid grey. */
export function subtractedPixels({ live, mask, shift, linear }: Operands): Difference {
  const { pixels, vois } = subtract(live, makeMask([mask], shift, linear));
  // A difference needs one bit more than its operands.
  const bits = 16;
  const middle = 2 ** (bits - 1);
  const grey = Uint16Array.from(pixels, (difference) => difference + middle);
  return { ...stored(grey, live, bits), windowWidth: vois[0]?.kind === 'window' ? vois[0].width : middle };
}
