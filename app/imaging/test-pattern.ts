import type { Picture } from './picture';

const PATCHES = 18;

/**
 * A pattern for judging a monitor, drawn pixel for pixel. From the top: 18 even steps, each with a square 4 levels
 * lighter and one 4 darker; a ramp; 5% in black and 95% in white; and lines one and two pixels wide.
 */
export function testPattern(columns: number, rows: number): Picture {
  const data = new Uint8Array(columns * rows).fill(128);
  const paint = (
    [left, top, width, height]: [number, number, number, number],
    level: (x: number, y: number) => number,
  ): void => {
    for (let y = Math.round(top * rows); y < Math.round((top + height) * rows); y++)
      for (let x = Math.round(left * columns); x < Math.round((left + width) * columns); x++)
        data[y * columns + x] = Math.max(0, Math.min(255, Math.round(level(x, y))));
  };
  for (let i = 0; i < PATCHES; i++) {
    const [left, level] = [0.05 + 0.05 * i, 15 * i];
    paint([left, 0.05, 0.05, 0.25], () => level);
    paint([left + 0.015, 0.08, 0.02, 0.04], () => level + 4);
    paint([left + 0.015, 0.23, 0.02, 0.04], () => level - 4);
  }
  paint([0.05, 0.33, 0.9, 0.12], (x) => ((x / columns - 0.05) / 0.9) * 255);
  for (const [left, outer, inner] of [
    [0.05, 0, 13],
    [0.5, 255, 242],
  ] as const) {
    paint([left, 0.48, 0.45, 0.25], () => outer);
    paint([left + 0.175, 0.55, 0.1, 0.11], () => inner);
  }
  [1, 2].forEach((width, i) => {
    const stripe = (at: number): number => (Math.floor(at / width) % 2) * 255;
    paint([0.05 + 0.46 * i, 0.76, 0.21, 0.15], stripe);
    paint([0.28 + 0.46 * i, 0.76, 0.21, 0.15], (_, y) => stripe(y));
  });
  return { columns, rows, channels: 1, white: 255, data };
}
