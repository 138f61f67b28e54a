import type { ImageEntries } from '../../../contract/exams/entries';
import type { Still } from '../../../contract/exams/exams';
import type { ExamSettings } from '../../../contract/exams/settings';

export const RF_IMAGE = '1.2.840.10008.5.1.4.1.1.12.2';

export interface Size {
  columns: number;
  rows: number;
}

/** A secondary capture always keeps the frame's own size. */
export const sizeOf = (frame: Size, kind: 'rf' | 'capture', settings: ExamSettings): Size => {
  const { columns, rows } = kind === 'rf' && settings.matrix === 'fixed' ? settings : frame;
  return { columns, rows };
};

/** Grey levels from 0 to `2 ** bits - 1`. Colour counts by its luma. */
export function greyOf({ columns, rows, format, bytes }: Still, bits: number): Uint16Array {
  const grey = new Uint16Array(columns * rows);
  const scale = (2 ** bits - 1) / (format === 'grey16' ? 65_535 : 255);
  for (let i = 0; i < grey.length; i++) {
    const level =
      format === 'grey8'
        ? bytes[i]!
        : format === 'grey16'
          ? bytes[2 * i]! | (bytes[2 * i + 1]! << 8)
          : 0.299 * bytes[3 * i]! + 0.587 * bytes[3 * i + 1]! + 0.114 * bytes[3 * i + 2]!;
    grey[i] = Math.round(level * scale);
  }
  return grey;
}

/** For each of `to` pixels, its weights on those from `first` on. The tent widens on shrinking, so that none is skipped. */
function weightsOf(from: number, to: number): { first: number; weights: number[] }[] {
  const reach = Math.max(1, from / to);
  return Array.from({ length: to }, (_, i) => {
    const centre = ((i + 0.5) * from) / to - 0.5;
    const first = Math.max(0, Math.ceil(centre - reach));
    const length = Math.min(from - 1, Math.floor(centre + reach)) - first + 1;
    const tent = Array.from({ length }, (_, n) => 1 - Math.abs(first + n - centre) / reach);
    const sum = tent.reduce((a, b) => a + b);
    return { first, weights: tent.map((weight) => weight / sum) };
  });
}

/** Scales both ways alike, so that nothing is cut off or distorted, and centres the result on black. */
export function fitInto(grey: Uint16Array, from: Size, to: Size): Uint16Array {
  if (from.columns === to.columns && from.rows === to.rows) return grey;
  const scale = Math.min(to.columns / from.columns, to.rows / from.rows);
  const width = Math.max(1, Math.round(from.columns * scale));
  const height = Math.max(1, Math.round(from.rows * scale));
  const origin = ((to.rows - height) >> 1) * to.columns + ((to.columns - width) >> 1);
  const across = weightsOf(from.columns, width);
  const fitted = new Uint16Array(to.columns * to.rows);
  const line = new Float64Array(from.columns);
  for (const [y, down] of weightsOf(from.rows, height).entries()) {
    line.fill(0);
    for (const [n, weight] of down.weights.entries())
      for (let x = 0, at = (down.first + n) * from.columns; x < line.length; x++)
        line[x]! += weight * grey[at + x]!;
    for (let x = 0; x < width; x++) {
      const { first, weights } = across[x]!;
      let sum = 0;
      for (let n = 0; n < weights.length; n++) sum += weights[n]! * line[first + n]!;
      fitted[origin + y * to.columns + x] = Math.round(sum);
    }
  }
  return fitted;
}

/** What a shutter leaves open, in rows and columns counted from 1. */
export interface Opening {
  circle?: { row: number; column: number; radius: number };
  rectangle?: { left: number; right: number; top: number; bottom: number };
}

export function openingOf(entries: ImageEntries, { columns, rows }: Size): Opening {
  const { shutter, diameter, left, right, top, bottom } = entries;
  const share = (percent: number, of: number): number => Math.round((percent * of) / 100);
  return {
    ...((shutter === 'circle' || shutter === 'both') && {
      circle: {
        row: Math.ceil(rows / 2),
        column: Math.ceil(columns / 2),
        radius: Math.max(1, share(diameter / 2, Math.min(rows, columns))),
      },
    }),
    ...((shutter === 'rectangle' || shutter === 'both') && {
      rectangle: {
        left: 1 + share(left, columns),
        right: columns - share(right, columns),
        top: 1 + share(top, rows),
        bottom: rows - share(bottom, rows),
      },
    }),
  };
}
