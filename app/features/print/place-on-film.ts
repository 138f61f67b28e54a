import type { DisplayValues, Picture } from '../../imaging/picture';
import { tapsAt, type Taps } from '../../imaging/resample';
import type { Transform } from '../../view/transform';

/** The film pixels along one axis that the image covers: the first of them, and the taps of each. */
function cover(scale: number, offset: number, from: number, to: number): { start: number; taps: Taps[] } {
  const ends = [offset, offset + scale * from];
  const start = Math.max(0, Math.round(Math.min(...ends)));
  const length = Math.max(0, Math.min(to, Math.round(Math.max(...ends))) - start);
  const ratio = 1 / Math.abs(scale);
  return {
    start,
    taps: Array.from({ length }, (_, i) => tapsAt((start + i + 0.5 - offset) / scale, ratio, from)),
  };
}

/** Lays a picture on a black film with as many channels, where the transform puts it. */
export function placeOnFilm(
  source: Picture<DisplayValues>,
  { matrix: [a, b, c, d, e, f], rotation }: Transform,
  film: Picture<DisplayValues>,
): void {
  const { channels, data: values } = source;
  const sideways = rotation % 180 !== 0;
  const across = sideways
    ? cover(b, f, source.columns, film.rows)
    : cover(a, e, source.columns, film.columns);
  const down = sideways ? cover(c, e, source.rows, film.columns) : cover(d, f, source.rows, film.rows);
  if (across.taps.length === 0) return;
  const [acrossStep, downStep] = sideways
    ? [film.columns * channels, channels]
    : [channels, film.columns * channels];

  const ends = [across.taps[0]!, across.taps.at(-1)!];
  const left = Math.min(...ends.map(({ first }) => first)) * channels;
  const right = Math.max(...ends.map(({ first, weights }) => first + weights.length)) * channels;
  const line = new Float32Array(source.columns * channels);
  const gain = film.white / source.white;
  const { data } = film;
  for (let row = 0; row < down.taps.length; row++) {
    const { first: top, weights: shares } = down.taps[row]!;
    line.fill(0, left, right);
    for (let k = 0; k < shares.length; k++) {
      const [start, share] = [(top + k) * line.length, shares[k]! * gain];
      for (let i = left; i < right; i++) line[i]! += values[start + i]! * share;
    }
    let at = (down.start + row) * downStep + across.start * acrossStep;
    for (let column = 0; column < across.taps.length; column++, at += acrossStep) {
      const { first, weights } = across.taps[column]!;
      for (let channel = 0; channel < channels; channel++) {
        let sum = 0.5;
        for (let k = 0; k < weights.length; k++) sum += line[(first + k) * channels + channel]! * weights[k]!;
        data[at + channel] = sum;
      }
    }
  }
}

/** ITU-R BT.601. */
export const lumaOf = (red: number, green: number, blue: number): number =>
  0.299 * red + 0.587 * green + 0.114 * blue;

export function withChannels(picture: Picture<DisplayValues>, channels: 1 | 3): Picture<DisplayValues> {
  if (picture.channels === channels) return picture;
  const { columns, rows, data: from } = picture;
  const data = new (from instanceof Uint8Array ? Uint8Array : Uint16Array)(columns * rows * channels);
  if (channels === 3) for (let i = 0; i < data.length; i++) data[i] = from[(i / 3) | 0]!;
  else
    for (let i = 0; i < data.length; i++)
      data[i] = lumaOf(from[3 * i]!, from[3 * i + 1]!, from[3 * i + 2]!) + 0.5;
  return { ...picture, channels, data };
}

/** All of the red, then the green, then the blue, as a colour printer takes them. Grey fills each plane. */
export function inColourPlanes(picture: Picture<DisplayValues>): Picture<DisplayValues> {
  const { columns, rows, channels, data: from } = picture;
  const data = new Uint8Array(columns * rows * 3);
  for (let plane = 0, to = 0; plane < 3; plane++)
    for (let at = plane % channels; at < from.length; at += channels) data[to++] = from[at]!;
  return { ...picture, channels: 3, data };
}

export function negate({ data, white }: Picture<DisplayValues>): void {
  for (let i = 0; i < data.length; i++) data[i] = white - data[i]!;
}

/** Frees a cell's pixels now. The collector would let dozens of cells pile up first. */
export const discard = ({ data }: Picture<DisplayValues>): void => void data.buffer.transfer(0);
