import { PictureError, type VoiWindow } from '#app/imaging/frame';
import type { Picture } from '#app/imaging/picture';
import { resample, squareSize } from '#app/imaging/resample';

const MAX_PIXELS = 2 ** 26;
/** JPEG's own limit. */
const MAX_SIDE = 65_500;

/** A negative width or height flips it. One that is left out reaches the picture's edge. */
export interface SourceRegion {
  unit: 'pixels' | 'fractions';
  left: number;
  top: number;
  width?: number | undefined;
  height?: number | undefined;
}

/** How another program wants a picture. */
export interface Rendition {
  type: 'image/jpeg' | 'image/png';
  quality: number;
  voi?: VoiWindow | undefined;
  /** The file of a presentation state, which takes the place of `voi`. */
  statePath?: string | undefined;
  region?: SourceRegion | undefined;
  /** It is made as large as fits, in its own proportions. */
  box?: { columns?: number | undefined; rows?: number | undefined } | undefined;
}

/** For each pixel of the region along one side, the picture's. */
function span(start: number, length: number | undefined, scale: number, side: number): number[] {
  const first = Math.round(start * scale);
  const end =
    length === undefined ? side : Math.max(first + 1, Math.round((start + Math.abs(length)) * scale));
  if (first >= side || end > side) throw new PictureError('The region reaches beyond the picture.');
  const indices = Array.from({ length: end - first }, (_, i) => first + i);
  return length !== undefined && length < 0 ? indices.reverse() : indices;
}

function crop(picture: Picture, { unit, left, top, width, height }: SourceRegion): Picture {
  const { columns, rows, channels, data: source } = picture;
  const across = span(left, width, unit === 'pixels' ? 1 : columns, columns);
  const down = span(top, height, unit === 'pixels' ? 1 : rows, rows);
  const data = new Uint8Array(across.length * down.length * channels);
  let to = 0;
  for (const y of down)
    for (const x of across)
      for (let channel = 0; channel < channels; channel++)
        data[to++] = source[(y * columns + x) * channels + channel]!;
  return { ...picture, columns: across.length, rows: down.length, data };
}

/** The region of a picture whose pixels have this height over width, with square ones, at the size asked for. */
export function fitPicture(whole: Picture, aspectRatio: number, { region, box }: Rendition): Picture {
  const picture = region ? crop(whole, region) : whole;
  const [width, height] = squareSize(picture, aspectRatio);
  const factor = Math.min((box?.columns ?? Infinity) / width, (box?.rows ?? Infinity) / height);
  const scaled = (side: number): number =>
    factor === Infinity ? side : Math.max(1, Math.round(side * factor));
  const [columns, rows] = [scaled(width), scaled(height)];
  if (columns * rows > MAX_PIXELS || Math.max(columns, rows) > MAX_SIDE)
    throw new PictureError(`A picture of ${columns} × ${rows} is too large. Ask for a smaller one.`);
  return resample(picture, columns, rows);
}
