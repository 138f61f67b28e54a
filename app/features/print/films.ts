import type { FilmSize, Preset } from '../../contract/print/printers';
import type { Rectangle } from '../../imaging/drawing';

const INCH = 25.4;
const MARGIN = 5;

/** Held upright, in millimetres (PS3.3 C.13.3). */
export const filmSizes: Record<FilmSize, { name: string; width: number; height: number }> = {
  '8INX10IN': { name: '8 × 10 in', width: 8 * INCH, height: 10 * INCH },
  '8_5INX11IN': { name: '8.5 × 11 in', width: 8.5 * INCH, height: 11 * INCH },
  '10INX12IN': { name: '10 × 12 in', width: 10 * INCH, height: 12 * INCH },
  '10INX14IN': { name: '10 × 14 in', width: 257, height: 364 },
  '11INX14IN': { name: '11 × 14 in', width: 11 * INCH, height: 14 * INCH },
  '11INX17IN': { name: '11 × 17 in', width: 11 * INCH, height: 17 * INCH },
  '14INX14IN': { name: '14 × 14 in', width: 14 * INCH, height: 14 * INCH },
  '14INX17IN': { name: '14 × 17 in', width: 14 * INCH, height: 17 * INCH },
  '24CMX24CM': { name: '24 × 24 cm', width: 240, height: 240 },
  '24CMX30CM': { name: '24 × 30 cm', width: 240, height: 300 },
  A4: { name: 'A4', width: 210, height: 297 },
  A3: { name: 'A3', width: 297, height: 420 },
};

/** A sheet as it is held, in millimetres. */
export interface Film {
  width: number;
  height: number;
  printable: Rectangle;
  /** The side of a printed pixel. */
  pitch: number;
}

export function filmOf({ filmSize, orientation, films, pitch }: Preset): Film {
  const size = filmSizes[filmSize];
  const area = films[filmSize] ?? { width: size.width - 2 * MARGIN, height: size.height - 2 * MARGIN };
  const held = (width: number, height: number): [number, number] =>
    orientation === 'PORTRAIT' ? [width, height] : [height, width];
  const [width, height] = held(size.width, size.height);
  const [across, down] = held(Math.min(area.width, size.width), Math.min(area.height, size.height));
  return {
    width,
    height,
    printable: { x: (width - across) / 2, y: (height - down) / 2, width: across, height: down },
    pitch: area.pitch ?? pitch,
  };
}

/** How bright a border or an empty cell looks, from 0 to 1. */
export function brightnessOf(shade: string, { minDensity, maxDensity }: Preset): number {
  const density = shade === 'BLACK' ? maxDensity : shade === 'WHITE' ? minDensity : Number(shade);
  return Math.min(1, Math.max(0, (maxDensity - density) / (maxDensity - minDensity)));
}
