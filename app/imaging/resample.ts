import type { Picture } from './picture';

export interface Taps {
  first: number;
  weights: number[];
}

/**
 * For a pixel that is `ratio` of the source's wide and has its middle at `centre`: linear interpolation when
 * enlarging, and the mean of the covered area when reducing.
 */
export function tapsAt(centre: number, ratio: number, from: number): Taps {
  const width = Math.min(from, Math.max(1, ratio));
  const start = Math.min(Math.max(0, centre - width / 2), from - width);
  const first = Math.floor(start);
  const length = Math.min(from, Math.ceil(start + width)) - first;
  const weights = Array.from(
    { length },
    (_, k) => (Math.min(start + width, first + k + 1) - Math.max(start, first + k)) / width,
  );
  return { first, weights };
}

const tapsFor = (from: number, to: number): Taps[] =>
  Array.from({ length: to }, (_, i) => tapsAt((i + 0.5) * (from / to), from / to, from));

export function resampleInto(data: Uint8Array, picture: Picture, across: Taps[], downs: Taps[]): void {
  const { channels, data: source } = picture;
  const line = new Float32Array(picture.columns * channels);
  let at = 0;
  for (const down of downs) {
    line.fill(0);
    down.weights.forEach((weight, k) => {
      const start = (down.first + k) * line.length;
      for (let i = 0; i < line.length; i++) line[i]! += source[start + i]! * weight;
    });
    for (const { first, weights } of across) {
      for (let channel = 0; channel < channels; channel++) {
        let sum = 0.5;
        for (let k = 0; k < weights.length; k++) sum += line[(first + k) * channels + channel]! * weights[k]!;
        data[at++] = sum;
      }
    }
  }
}

export function resample(picture: Picture, columns: number, rows: number): Picture {
  if (columns === picture.columns && rows === picture.rows) return picture;
  const data = new Uint8Array(columns * rows * picture.channels);
  resampleInto(data, picture, tapsFor(picture.columns, columns), tapsFor(picture.rows, rows));
  return { ...picture, columns, rows, data };
}

/** The size at which pixels of this height over width are square. Neither side shrinks. */
export function squareSize(
  size: { columns: number; rows: number },
  aspectRatio: number,
): [columns: number, rows: number] {
  return aspectRatio >= 1
    ? [size.columns, Math.round(size.rows * aspectRatio)]
    : [Math.round(size.columns / aspectRatio), size.rows];
}
