import type { DisplayValues, Picture } from './picture';

/** Red, green, blue and opacity, each to 255, for every pixel of an image. */
export type Tint = Uint8ClampedArray<ArrayBuffer>;

/** A copy with three channels. */
export function inColour<Values extends DisplayValues>(picture: Picture<Values>): Picture<Values> {
  const { columns, rows, channels, data: under } = picture;
  const count = columns * rows;
  const data = new (under.constructor as new (length: number) => Values)(count * 3);
  if (channels === 3) data.set(under);
  else for (let i = 0; i < count; i++) data[3 * i] = data[3 * i + 1] = data[3 * i + 2] = under[i]!;
  return { ...picture, channels: 3, data };
}

/** The picture in colour under the tints, lowest first. With none it is returned as it is. */
export function tinted<Values extends DisplayValues>(
  picture: Picture<Values>,
  tints: readonly Tint[],
): Picture<Values> {
  if (tints.length === 0) return picture;
  const { white, data } = inColour(picture);
  const level = white / 255;
  for (const tint of tints)
    for (let from = 0, to = 0; to < data.length; from += 4, to += 3) {
      const opacity = tint[from + 3]! / 255;
      if (opacity === 0) continue;
      for (let c = 0; c < 3; c++)
        data[to + c] = data[to + c]! + (tint[from + c]! * level - data[to + c]!) * opacity + 0.5;
    }
  return { ...picture, channels: 3, data };
}
